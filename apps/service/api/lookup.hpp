#pragma once

#include <optional>
#include <string>

#include "actors/live/live_plan.hpp"

namespace dts::service {

/// The JSON of `GET /v1/route`. Nothing if the content has no demand here and no server to go to.
std::optional<std::string> look_up(const live::LivePlan& live, SiteId site,
                                   const std::string& content);

}  // namespace dts::service
