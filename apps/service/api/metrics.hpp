#pragma once

#include <atomic>
#include <string>

#include "apps/service/node/service.hpp"

namespace dts::service {

struct Counters {
  std::atomic<std::uint64_t> lookups = 0;
  std::atomic<std::uint64_t> accepted_puts = 0;
  std::atomic<std::uint64_t> refused_requests = 0;
  std::atomic<std::uint64_t> haproxy_epoch = 0;
  std::atomic<bool> feeds_haproxy = false;
};

/// In Prometheus's text format.
std::string metrics_text(const View& view, double now, const Counters& counters);

}  // namespace dts::service
