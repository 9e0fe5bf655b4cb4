#include "model/solvers/sequential.hpp"

#include "model/solvers/as_lists.hpp"
#include "model/solvers/best_start.hpp"
#include "model/solvers/ceiling.hpp"
#include "model/solvers/greedy_start.hpp"
#include "model/solvers/heuristics.hpp"
#include "model/solvers/leftovers.hpp"
#include "model/solvers/on_its_side.hpp"
#include "model/solvers/pieces.hpp"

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

bool is_large_and_full(const Table& table) {
  return table.is_full() &&
         std::min(table.capacities.size(), table.requests.size()) >= kLeastSideToBid;
}

/// Without bids, ties do less harm, so a small or narrow table is only changed if it gets sparse.
std::optional<Solution> solve_without_ties(const Table& table, const Effort& effort) {
  constexpr std::size_t kLeastColumnsIfNarrow = 2000;
  const std::size_t requests = table.requests.size();
  const bool is_large = is_large_and_full(table);
  const bool is_narrow =
      table.is_full() && !table.capacities.empty() && requests >= kLeastColumnsIfNarrow;
  if (!is_large && !is_narrow) return std::nullopt;
  const double share = share_at_ceiling(table);
  const bool is_sparse = share > 0.88;
  if (!is_sparse && (share < 0.3 || !is_large || is_priced_by_rows(table.network, requests)))
    return std::nullopt;
  Control lending = effort.control;
  lending.lends_costs = true;
  return solve_below_ceiling(table, is_sparse, effort.control, [&](const Problem& below) {
    return solve_simplex(below, FirstPlan::kGreedy, lending, effort.threads);
  });
}

/// Nothing if the problem is best solved as it stands.
std::optional<Solution> solve_recast(const Problem& problem, std::span<const Cost> prices,
                                     const Control& control, const Effort& effort) {
  const Table table = table_of(problem);
  const auto solve_instead = [&](const Problem& other) {
    return solve_simplex(other, FirstPlan::kGreedy, control, effort.threads, prices);
  };
  if (auto solution = solve_without_dummies(problem, solve_instead)) return solution;
  // Below a ceiling every plan is feasible, even where the table has none.
  if (!control.stop_at_feasible) {
    if (auto solution = solve_without_ties(table, effort)) return solution;
  }
  if (is_better_turned(table)) return solve_on_its_side(problem, control, effort);
  if (is_large_and_full(table) && lacks_most_routes(table)) {
    Problem sparse = amounts_of(table, true);
    sparse.network = std::make_shared<Network>(lists_of(table));
    return solve_instead(sparse);
  }
  if (control.stop_at_feasible || !prices.empty()) return std::nullopt;
  return solve_in_pieces(table, effort, [](const Problem& piece, const Control& own) {
    return solve_simplex(piece, FirstPlan::kGreedy, own);
  });
}

}  // namespace

Solution solve_simplex(const Problem& problem, FirstPlan start, const Control& control,
                       unsigned threads, std::span<const Cost> prices) {
  Effort effort{threads, control};
  effort.control.stop_at_feasible = false;
  const Stopwatch& watch = effort.watch;
  const Table table = table_of(problem);
  Solution solution;
  if (auto recast = start == FirstPlan::kGreedy ? solve_recast(problem, prices, control, effort)
                                                : std::nullopt) {
    solution = std::move(*recast);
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
