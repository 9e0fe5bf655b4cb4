// Headroom: a share of each capacity that is used only if the demand does not fit otherwise.
//
// Each reserve is cut into four equal steps, at surcharges of P, 2P, 3P and 4P, where P is above
// any saving in cost. A step is modelled as a server of its own, so every solver and the
// certificate work unchanged. With n servers, step k of server s is server k·n + s.
#pragma once

#include <span>

#include "model/problem.hpp"
#include "model/solution.hpp"

namespace dts {

inline constexpr std::size_t kReserveSteps = 4;

/// How many servers stand for one.
inline std::size_t layers_of(Decimal headroom) {
  return headroom.digits == 0 ? 1 : kReserveSteps + 1;
}

/// From 0 to 0.9, with at most six decimals.
bool is_headroom(Decimal share);

/// For what is known by server: the same for each of its steps.
template <class T>
std::vector<T> for_each_layer(const std::vector<T>& by_server, Decimal headroom) {
  std::vector<T> all;
  for (std::size_t layer = 0; layer < layers_of(headroom); ++layer)
    all.insert(all.end(), by_server.begin(), by_server.end());
  return all;
}

Names names_with_steps(const Names& servers, Decimal headroom);

/// The size of one step. It is rounded down if the problem's unit is too coarse for it.
Amount step_of(const Problem& problem, ServerId server);
Amount reserve_of(const Problem& problem, ServerId server);
Total reserve_used(const Problem& problem, ServerId server, Total load);

/// What plans are judged by after the unmet demand: the loads in the steps, times their numbers.
Total weighted_reserve_use(const Problem& problem, std::span<const Total> loads);

/// P, or 0 with no headroom. Refuses costs that leave no room for it.
Cost step_surcharge(const Problem& problem);

/// The problem that solvers get. It has no headroom, and the same requests under the same ids.
Problem with_steps(Problem problem);

/// From routes to the steps to tidy routes to their servers, and back.
void fold_routes(std::vector<Route>& routes, std::size_t servers);
std::vector<Route> spread_routes(const Problem& problem, std::span<const Route> routes);

}  // namespace dts
