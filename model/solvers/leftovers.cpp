#include "model/solvers/leftovers.hpp"

#include <algorithm>
#include <numeric>

namespace dts {
namespace {

/// The one cost of a request that pays the same to every server, or else `kNoRoute`.
Cost flat_cost(const Network& network, const Request& request) {
  if (network.members(request.replicas).size() != network.servers) return kNoRoute;
  const Cost* costs = network.listed ? &network.costs[network.set_begin[request.replicas]]
                                     : network.row(request.site);
  return std::equal(costs + 1, costs + network.servers, costs) ? costs[0] : kNoRoute;
}

}  // namespace

Total deal_out_room(std::span<const Amount> capacities, std::span<const Amount> wanted,
                    std::vector<Route>& routes) {
  std::vector<Amount> room{capacities.begin(), capacities.end()};
  for (const Route& route : routes) room[route.server] -= route.amount;
  Total left_over = 0;
  ServerId s{0};
  for (RequestId r{0}; r < wanted.size(); ++r) {
    Amount left = wanted[r];
    while (left.positive() && s < room.size()) {
      const Amount amount = std::min(room[s], left);
      routes.push_back({r, s, amount});
      left -= amount;
      if (!(room[s] -= amount).positive()) ++s;
    }
    left_over += left.units;
  }
  tidy_routes(routes);
  return left_over;
}

/// A server with room has no price, so the prices hold for the dummies too.
std::optional<Solution> solve_without_dummies(
    const Problem& problem, const std::function<Solution(const Problem&)>& solve) {
  constexpr std::size_t kLeastServers = 100;
  const Network& network = *problem.network;
  const auto is_dummy = [&](const Request& r) { return flat_cost(network, r) != kNoRoute; };
  if (problem.servers() < kLeastServers || (!network.listed && network.sets() > 1) ||
      std::none_of(problem.requests.begin(), problem.requests.end(), is_dummy) ||
      std::reduce(problem.capacities.begin(), problem.capacities.end()).units <
          problem.total_demand())
    return std::nullopt;
  Problem rest;
  rest.network = problem.network;
  rest.capacities = problem.capacities;
  std::vector<RequestId> kept;
  std::vector<Amount> wanted(problem.requests.size());
  Objective of_dummies;
  for (RequestId r{0}; r < wanted.size(); ++r) {
    const Request& request = problem.requests[r];
    if (const Cost cost = flat_cost(network, request); cost != kNoRoute) {
      wanted[r] = request.demand;
      of_dummies.cost += request.demand * cost;
    } else {
      kept.push_back(r);
      rest.requests.push_back(request);
    }
  }
  Solution solution = solve(rest);
  for (Route& route : solution.routes) route.request = kept[route.request];
  for (PriceTie& tie : solution.hint.ties) {
    if (tie.request.valid()) tie.request = kept[tie.request];
  }
  deal_out_room(problem.capacities, wanted, solution.routes);
  solution.stats.history.add_to_all(of_dummies);
  return solution;
}

}  // namespace dts
