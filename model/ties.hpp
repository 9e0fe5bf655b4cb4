// Checks a solver's claim that its prices are the least, without a pass over the costs.
//
// Each tie is one of the bounds of prices.hpp. If every price is 0 or meets its bound exactly, and
// following the ties never leads round a cycle, then no price could be lower.
#pragma once

#include <span>

#include "model/problem.hpp"
#include "model/solution.hpp"

namespace dts {

/// The routes and the shortfall are tidy and valid. Nothing in the hint is trusted. Whether the
/// prices prove the routes best is another matter.
bool ties_hold(const Problem& problem, std::span<const Route> routes,
               std::span<const Route> shortfall, const PriceHint& hint);

}  // namespace dts
