#include "model/solvers/sequential.hpp"

#include "model/draft.hpp"
#include "model/solvers/best_start.hpp"
#include "model/solvers/ceiling.hpp"
#include "model/solvers/greedy_start.hpp"
#include "model/solvers/heuristics.hpp"
#include "model/solvers/on_its_side.hpp"

namespace dts {
namespace {

Simplex textbook_start(const Problem& problem, FirstPlan start) {
  const Network& network = *problem.network;
  Basis basis{problem.capacities, problem.requests.size()};
  for (const Request& request : problem.requests) {
    basis.add_request(request.demand, basis.root(), kUnmetCost);
  }
  for (const Route& route :
       start == FirstPlan::kNorthwest ? northwest_corner(problem) : minimum_cost(problem)) {
    basis.grant({route.request.value + 1, route.server.value,
                 network.cost(problem.requests[route.request], route.server)});
  }
  basis.link_tree();
  return {network, std::move(basis)};
}

bool is_nearly_full(const Table& table) {
  const Network& network = table.network;
  return network.listed && std::min(network.servers, table.requests.size()) >= kLeastSideToBid &&
         fill_a_table(network.costs.size(), network.servers, table.requests.size());
}

/// Pricing by rows takes ties in its stride, so a small table is only changed if it gets sparse.
std::optional<Solution> solve_without_ties(const Table& table, const Effort& effort) {
  const std::size_t requests = table.requests.size();
  if (!table.is_full() || std::min(table.capacities.size(), requests) < kLeastSideToBid)
    return std::nullopt;
  const double share = share_at_ceiling(table);
  const bool is_sparse = share > 0.88;
  if (!is_sparse && (share < 0.3 || is_priced_by_rows(table.network, requests)))
    return std::nullopt;
  Control lending = effort.control;
  lending.lends_costs = true;
  return solve_below_ceiling(table, is_sparse, effort.control, [&](const Problem& below) {
    return solve_simplex(below, FirstPlan::kGreedy, lending, effort.threads);
  });
}

Problem as_full_table(const Table& table) {
  const std::size_t servers = table.capacities.size();
  Problem full;
  full.capacities.assign(table.capacities.begin(), table.capacities.end());
  std::vector<Cost> costs = room_for_table(servers, table.requests.size());
  costs.assign(servers * table.requests.size(), kNoRoute);
  for (const Request& request : table.requests) {
    const SiteId site{full.requests.size()};
    full.requests.push_back({site, ReplicaSetId{0}, request.demand});
    table.network.for_each_route(request,
                                 [&](ServerId s, Cost cost) { costs[site * servers + s] = cost; });
  }
  full.network =
      std::make_shared<Network>(dense_network(servers, table.requests.size(), std::move(costs)));
  return full;
}

}  // namespace

Solution solve_simplex(const Problem& problem, FirstPlan start, const Control& control,
                       unsigned threads, std::span<const Cost> prices) {
  Effort effort{threads, control};
  effort.control.stop_at_feasible = false;
  const Stopwatch& watch = effort.watch;
  const Table table = table_of(problem);
  Solution solution;
  if (auto below = start == FirstPlan::kGreedy ? solve_without_ties(table, effort) : std::nullopt) {
    solution = std::move(*below);
  } else if (start == FirstPlan::kGreedy && is_nearly_full(table)) {
    solution = solve_simplex(as_full_table(table), start, control, threads, prices);
  } else if (start == FirstPlan::kGreedy && is_better_turned(table)) {
    solution = solve_on_its_side(problem, control, effort);
  } else {
    Simplex simplex = start == FirstPlan::kGreedy ? best_start(table, prices, control, effort)
                                                  : textbook_start(problem, start);
    solution.ending = simplex.optimise(problem.requests, control, watch, threads);
    solution.routes = simplex.basis().routes();
    solution.hint = simplex.basis().hint();
    solution.stats = std::move(simplex.stats());
  }
  solution.stats.seconds = watch.seconds();
  return solution;
}

Solution solve_heuristic(const Problem& problem, FirstPlan start) {
  const Stopwatch watch;
  Simplex simplex = start == FirstPlan::kGreedy ? greedy_start(table_of(problem))
                                                : textbook_start(problem, start);
  Solution solution{simplex.basis().routes(), Ending::kUnproved, {}};
  solution.stats.seconds = watch.seconds();
  solution.stats.history.record({solution.stats.seconds, 0, simplex.basis().objective()});
  return solution;
}

}  // namespace dts
