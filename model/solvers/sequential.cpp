#include "model/solvers/sequential.hpp"

#include "model/draft.hpp"
#include "model/large_pages.hpp"
#include "model/solvers/ceiling.hpp"
#include "model/solvers/dense_start.hpp"
#include "model/solvers/empty_start.hpp"
#include "model/solvers/greedy_start.hpp"
#include "model/solvers/heuristics.hpp"
#include "model/solvers/scales.hpp"
#include "model/solvers/sparse_start.hpp"

namespace dts {
namespace {

constexpr std::size_t kLeastSideToBid = 290;
constexpr std::size_t kLeastSideForScales = 150;

Table table_of(const Problem& problem) {
  return {*problem.network, problem.capacities, problem.requests};
}

bool is_full_table(const Network& network) {
  return !network.listed && network.sets() == 1 && network.set_members.size() == network.servers;
}

/// A pivot's work grows with the servers, and pricing goes by request. So a full table is solved on
/// its side, which takes a copy, if it has many servers or if their costs differ in scale. "Serve
/// the most, then pay the least" reads the same either way round.
bool is_better_turned(const Table& table) {
  const std::size_t servers = table.capacities.size();
  const std::size_t requests = table.requests.size();
  if (!is_full_table(table.network) || requests == 0) return false;
  if (2 * servers > (requests < kLeastSideToBid ? 3 : 8) * requests) return true;
  return servers >= kLeastSideForScales && requests < 4 * servers &&
         servers_differ_in_scale(table) && !requests_differ_in_scale(table);
}

/// Bids pay where the tree is large. They give no plan until they end, so they are not for a run
/// that wants the first feasible one.
Simplex best_start(const Table& table, std::span<const Cost> prices, const Control& control,
                   const Effort& effort) {
  const std::size_t servers = table.capacities.size();
  const std::size_t requests = table.requests.size();
  const std::size_t side = std::min(servers, requests);
  const bool is_full = is_full_table(table.network) && requests < 50 * servers;
  const bool is_sparse = table.network.listed && requests < 20 * servers;
  if (is_full && side >= kLeastSideForScales && requests_differ_in_scale(table))
    return start_by_scale(table);
  if (control.stop_at_feasible || side < kLeastSideToBid || !(is_full || is_sparse))
    return greedy_start(table, prices, effort);
  if (is_full) {
    const bool has_many_ties =
        is_priced_by_rows(table.network, requests) && share_at_ceiling(table) > 0.2;
    return has_many_ties ? greedy_start(table, prices, effort) : dense_start(table, effort);
  }
  if (prices.empty()) {
    if (auto simplex = try_empty_start(table, effort)) return std::move(*simplex);
  }
  return sparse_start(table, prices, effort);
}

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

std::vector<Cost> turned_costs(const Table& table) {
  constexpr std::size_t kBlock = 16;
  const std::size_t servers = table.capacities.size();
  const std::size_t columns = table.requests.size();
  std::vector<Cost> costs;
  reserve_large(costs, servers * columns);
  for (std::size_t first = 0; first < servers; first += kBlock) {
    const std::size_t end = std::min(first + kBlock, servers);
    costs.resize(end * columns);
    for (std::size_t r = 0; r < columns; ++r) {
      const Cost* row = table.row(r);
      for (std::size_t s = first; s < end; ++s) costs[s * columns + r] = row[s];
    }
  }
  return costs;
}

Solution solve_on_its_side(const Problem& problem, const Control& control, const Effort& effort) {
  const std::size_t columns = problem.requests.size();
  std::vector<Amount> capacities;
  std::vector<Request> requests;
  for (const Request& request : problem.requests) capacities.push_back(request.demand);
  Total surplus = -problem.total_demand();
  for (ServerId s{0}; s < problem.servers(); ++s) {
    surplus += problem.capacities[s].units;
    if (problem.capacities[s].positive()) {
      requests.push_back({SiteId{s}, ReplicaSetId{0}, problem.capacities[s]});
    }
  }
  const Network network =
      dense_network(columns, problem.servers(), turned_costs(table_of(problem)));
  Simplex simplex = best_start({network, capacities, requests}, {}, control, effort);
  simplex.basis().discount_unmet(surplus);
  Solution solution;
  solution.ending = simplex.optimise(requests, control, effort.watch, effort.threads);
  solution.stats = std::move(simplex.stats());
  for (const Route& route : simplex.basis().routes()) {
    solution.routes.push_back(
        {RequestId{route.server}, ServerId{requests[route.request].site}, route.amount});
  }
  tidy_routes(solution.routes);
  solution.hint.prices.resize(problem.servers());
  for (Basis::Index r = 0; r < requests.size(); ++r)
    solution.hint.prices[requests[r].site] = kUnmetCost - simplex.basis().price_of(r + 1);
  return solution;
}

/// Lists of arcs that fill much of a large table take more memory to bid on than the table would.
bool is_nearly_full(const Table& table) {
  const Network& network = table.network;
  return network.listed && std::min(network.servers, table.requests.size()) >= kLeastSideToBid &&
         8 * network.costs.size() >= network.servers * table.requests.size();
}

/// Pricing by rows takes ties in its stride, so a small table is only changed if it gets sparse.
std::optional<Problem> without_ties(const Table& table) {
  const std::size_t requests = table.requests.size();
  if (!is_full_table(table.network) ||
      std::min(table.capacities.size(), requests) < kLeastSideToBid)
    return std::nullopt;
  const double share = share_at_ceiling(table);
  const bool is_sparse = share > 0.88;
  if (!is_sparse && (share < 0.3 || is_priced_by_rows(table.network, requests)))
    return std::nullopt;
  return below_ceiling(table, is_sparse);
}

Problem as_full_table(const Table& table) {
  const std::size_t servers = table.capacities.size();
  Problem full;
  full.capacities.assign(table.capacities.begin(), table.capacities.end());
  std::vector<Cost> costs;
  reserve_large(costs, servers * table.requests.size());
  for (const Request& request : table.requests) {
    const SiteId site{full.requests.size()};
    full.requests.push_back({site, ReplicaSetId{0}, request.demand});
    costs.resize(costs.size() + servers, kNoRoute);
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
  if (const auto below = start == FirstPlan::kGreedy ? without_ties(table) : std::nullopt) {
    solution = solve_simplex(*below, start, effort.control, threads);
    fill_up(*below, solution);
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
