#pragma once

#include "apps/service/api/metrics.hpp"
#include "apps/service/feeds/follower.hpp"

namespace dts::service {

/// Keeps the demand of the logs' sites current until the thread is stopped.
std::jthread feed_demand(Service& service, Counters& counters, std::vector<SiteLog> logs,
                         LogSettings settings, Notify notify);

}  // namespace dts::service
