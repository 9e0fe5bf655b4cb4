#include "model/solvers/sequential.hpp"

#include "model/draft.hpp"
#include "model/solvers/greedy_start.hpp"
#include "model/solvers/heuristics.hpp"

namespace dts {
namespace {

Simplex make_start(const Problem& problem, FirstPlan start, unsigned threads) {
  const Network& network = *problem.network;
  if (start == FirstPlan::kGreedy) {
    return greedy_start(network, problem.capacities, problem.requests, threads);
  }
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

/// A pivot's work grows with the servers, so a dense table with many rows is solved on its side.
/// "Serve the most, then pay the least" reads the same either way round.
bool is_tall_table(const Problem& problem) {
  const Network& network = *problem.network;
  return !network.listed && network.sets() == 1 && network.set_members.size() == network.servers &&
         !problem.requests.empty() && 2 * network.servers > 3 * problem.requests.size();
}

Solution solve_on_its_side(const Problem& problem, const Control& control, const Stopwatch& watch,
                           unsigned threads) {
  const std::size_t columns = problem.requests.size();
  std::vector<Amount> capacities;
  std::vector<Request> requests;
  std::vector<Cost> costs(problem.servers() * columns);
  for (RequestId r{0}; r < columns; ++r) {
    capacities.push_back(problem.requests[r].demand);
    const Cost* row = problem.network->row(problem.requests[r].site);
    for (ServerId s{0}; s < problem.servers(); ++s) costs[s * columns + r] = row[s];
  }
  Total surplus = -problem.total_demand();
  for (ServerId s{0}; s < problem.servers(); ++s) {
    surplus += problem.capacities[s].units;
    if (problem.capacities[s].positive()) {
      requests.push_back({SiteId{s}, ReplicaSetId{0}, problem.capacities[s]});
    }
  }
  const Network network = dense_network(columns, problem.servers(), std::move(costs));
  Simplex simplex = greedy_start(network, capacities, requests, threads);
  simplex.basis().discount_unmet(surplus);
  Solution solution;
  solution.ending = simplex.optimise(requests, control, watch, threads);
  solution.stats = std::move(simplex.stats());
  for (const Route& route : simplex.basis().routes()) {
    solution.routes.push_back(
        {RequestId{route.server}, ServerId{requests[route.request].site}, route.amount});
  }
  tidy_routes(solution.routes);
  solution.prices.resize(problem.servers());
  for (Basis::Index r = 0; r < requests.size(); ++r)
    solution.prices[requests[r].site] = kUnmetCost - simplex.basis().price_of(r + 1);
  return solution;
}

}  // namespace

Solution solve_simplex(const Problem& problem, FirstPlan start, const Control& control,
                       unsigned threads) {
  const Stopwatch watch;
  Solution solution;
  if (start == FirstPlan::kGreedy && is_tall_table(problem)) {
    solution = solve_on_its_side(problem, control, watch, threads);
  } else {
    Simplex simplex = make_start(problem, start, threads);
    solution.ending = simplex.optimise(problem.requests, control, watch, threads);
    solution.routes = simplex.basis().routes();
    solution.prices.assign(simplex.basis().prices(), simplex.basis().prices() + problem.servers());
    solution.stats = std::move(simplex.stats());
  }
  solution.stats.seconds = watch.seconds();
  return solution;
}

Solution solve_heuristic(const Problem& problem, FirstPlan start) {
  const Stopwatch watch;
  Simplex simplex = make_start(problem, start, 1);
  Solution solution{simplex.basis().routes(), Ending::kUnproved, {}};
  solution.stats.seconds = watch.seconds();
  solution.stats.history.record({solution.stats.seconds, 0, simplex.basis().objective()});
  return solution;
}

}  // namespace dts
