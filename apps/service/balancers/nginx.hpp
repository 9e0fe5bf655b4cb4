// A site's plan as an include for nginx's `http` block. It sets $distts_backend.
//
// A map's keys ignore letter case, and content names do not. So the key leads to a list of all the
// contents that differ only in case, each with its backend, and one fixed expression picks the
// exact name from it. Names that cannot be keys are matched against the raw URL instead.
#pragma once

#include "apps/service/balancers/split.hpp"
#include "model/draft.hpp"

namespace dts::balancers {

/// The backend of a viewer that another site sent to a drained server.
inline constexpr const char* kNginxDrained = "distts.drained";

/// Warns of each name that is too long for nginx in any form. It counts as unknown. The pattern is
/// that of `--content`, and applies only to format 2, which is that of a plan with an own server.
std::string nginx_include(const SitePlan& plan, const std::optional<std::string>& pattern,
                          const Notify& notify);

/// Matches a name in a URL, however it is percent-encoded. It is safe inside quotes.
std::string nginx_name_pattern(const std::string& name, bool may_have_slashes = false);

}  // namespace dts::balancers
