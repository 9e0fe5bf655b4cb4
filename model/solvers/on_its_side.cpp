#include "model/solvers/on_its_side.hpp"

#include "model/draft.hpp"
#include "model/solvers/best_start.hpp"
#include "model/solvers/borrowed_rows.hpp"
#include "model/solvers/scales.hpp"
#include "model/solvers/transposition.hpp"

namespace dts {

bool is_better_turned(const Table& table) {
  const std::size_t servers = table.capacities.size();
  const std::size_t requests = table.requests.size();
  if (!table.is_full() || requests == 0) return false;
  if (2 * servers > (requests < kLeastSideToBid ? 3 : 8) * requests) return true;
  return servers >= kLeastSideForScales && requests < 4 * servers &&
         servers_differ_in_scale(table) && !requests_differ_in_scale(table);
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
  BorrowedRows rows{table_of(problem), control};
  Network network = dense_network(columns, problem.servers(), rows.take());
  transpose(network.costs.data(), columns, problem.servers());
  Simplex simplex = best_start({network, capacities, requests}, {}, control, effort);
  simplex.basis().discount_unmet(surplus);
  simplex.stats().history.add_to_all({-surplus, 0});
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
  if (!rows.is_copy()) {
    transpose_back(network.costs.data(), columns, problem.servers());
    rows.give_back(std::move(network.costs));
  }
  return solution;
}

}  // namespace dts
