#pragma once

#include <thread>

#include "apps/service/api/metrics.hpp"

namespace dts::service {

struct FeedOptions {
  std::string socket;
  std::optional<std::string> map_file;  ///< Otherwise HAProxy is asked.
  std::string site;
  Notify notify;
};

/// Keeps a running HAProxy on the latest plan until the thread is stopped, and retries while it is
/// away. The map's file is replaced too, since HAProxy goes back to it at a reload.
std::jthread feed_haproxy(Service& service, Counters& counters, FeedOptions options);

}  // namespace dts::service
