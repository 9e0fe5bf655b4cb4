#include "model/solvers/sparse_start.hpp"

#include "model/plan.hpp"
#include "model/solvers/crossover.hpp"
#include "model/solvers/sequential.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/lemon.hpp"
#include "tests/support/problems.hpp"
#include "tests/support/tables.hpp"

namespace dts::testing {

TEST_CASE("bids at any ε, however far they got, cross over to a basis that the simplex finishes") {
  for (const auto seed : seeds(3000)) {
    INFO(replay_hint(seed));
    const Problem problem =
        seed % 4 == 0 ? awkward_points(seed, 30, 40, true) : awkward_problem(seed);
    const Table table{*problem.network, problem.capacities, problem.requests};
    Bidding bidding{table, {}};
    for (std::uint64_t round = 0; round < seed % 3; ++round)
      bidding.next_round(static_cast<double>(1 << (seed / 3 + 7 * round) % 12) / 8, {});
    Simplex simplex{table.network, cross_over(bidding, table)};
    REQUIRE(simplex.basis().is_strongly_feasible_tree());
    simplex.optimise(problem.requests, {}, {});
    const Plan plan =
        make_plan(problem, {simplex.basis().routes(), Ending::kComplete, {}}, "simplex");
    REQUIRE(plan.objective == simplex.basis().objective());
    REQUIRE(plan.objective == solve_with_lemon(problem).objective);
  }
}

TEST_CASE("the simplex equals LEMON on sparse problems that start with bids") {
  std::size_t pivots = 0;
  std::size_t requests = 0;
  for (const auto seed : seeds(60)) {
    INFO(replay_hint(seed));
    const Problem problem =
        awkward_points(seed, 600 + 300 * (seed % 4), seed % 3 == 0 ? 1500 : 900, true);
    const Table table{*problem.network, problem.capacities, problem.requests};
    Simplex simplex = sparse_start(table, {}, {});
    const Solution solution{simplex.basis().routes(), Ending::kComplete, simplex.stats(),
                            simplex.basis().hint()};
    const Plan plan = make_plan(problem, solution, "simplex");
    REQUIRE(plan.objective == solve_with_lemon(problem).objective);
    REQUIRE(make_plan(problem,
                      solve_simplex(problem, FirstPlan::kGreedy, {}, 1, solution.hint.prices),
                      "simplex")
                .prices == plan.prices);
    pivots += plan.stats.pivots;
    requests += problem.requests.size();
  }
  CHECK(2 * pivots < requests);
}

}  // namespace dts::testing
