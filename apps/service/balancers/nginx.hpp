// A site's plan as an include for nginx's `http` block. It sets $distts_backend.
//
// A map's keys ignore letter case, and content names do not. So the key leads to a list of all the
// contents that differ only in case, each with its backend, and one fixed expression picks the
// exact name from it. Names that cannot be keys are matched against the raw URL instead.
#pragma once

#include "apps/service/balancers/split.hpp"
#include "model/draft.hpp"

namespace dts::balancers {

/// Warns of each name that is too long for nginx in any form. It goes to the fallback.
std::string nginx_include(const SitePlan& plan, const Notify& notify);

}  // namespace dts::balancers
