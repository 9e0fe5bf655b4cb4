// The least prices in one pass over the costs, given any prices that prove the routes best.
//
// Under those, every bound of prices.hpp has a slack that is not negative, so Dijkstra's method
// finds the longest paths. The hint only sets the order in which servers are taken. Each price
// comes from real bounds, so none can be too high, and a wrong hint only gives prices that fail the
// proof.
#pragma once

#include <span>
#include <vector>

#include "model/problem.hpp"
#include "model/solution.hpp"

namespace dts {

/// The routes are tidy and valid, and the hint has a price for each server.
std::vector<Cost> prices_by_hint(const Problem& problem, std::span<const Route> routes,
                                 std::span<const Route> shortfall, std::span<const Cost> hint);

}  // namespace dts
