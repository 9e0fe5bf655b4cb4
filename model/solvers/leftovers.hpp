// Requests that pay the same to any server can wait, and take the room that the others leave.
#pragma once

#include <functional>
#include <optional>

#include "model/solvers/table.hpp"

namespace dts {

/// Gives the requests what they want of the room that tidy routes leave, as far as it goes, and
/// keeps the routes tidy. Returns what is still wanted in all.
Total deal_out_room(std::span<const Amount> capacities, std::span<const Amount> wanted,
                    std::vector<Route>& routes);

/// A textbook balances spare supply with such a request, a dummy. It needs very many servers, which
/// no shortlist foresees. So `solve` gets the problem without it. Nothing if there is none, or if
/// supply is short.
std::optional<Solution> solve_without_dummies(const Problem& problem,
                                              const std::function<Solution(const Problem&)>& solve);

}  // namespace dts
