#include "model/solvers/leftovers.hpp"

#include "model/plan.hpp"
#include "model/random.hpp"
#include "model/solvers/sequential.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/lemon.hpp"
#include "tests/support/problems.hpp"
#include "tests/support/tables.hpp"

namespace dts::testing {

TEST_CASE("dummies take what is left, unless supply is short, and the answer is LEMON's") {
  for (const auto seed : seeds(60)) {
    INFO(replay_hint(seed));
    Random random{seed};
    const std::size_t servers = 100 + random.below(250);
    Problem problem = random_table(TableKind::kUniform, servers, 1 + random.below(350), seed);
    const auto network = std::make_shared<Network>(*problem.network);
    for (Cost& cost : network->costs) cost = seed % 4 == 0 && random.chance(0.99) ? kNoRoute : cost;
    for (std::size_t i = 0; i < (seed % 10 == 1 ? 9999 : 3); ++i) {
      const SiteId site = problem.requests[random.below(problem.requests.size())].site;
      std::fill_n(&network->costs[site * servers], servers, Cost{random.between(-9, 999)});
    }
    problem.network = network;
    problem.capacities[0] += Amount{static_cast<std::int64_t>(seed % 2 * 500)};
    const bool is_short = seed % 3 == 0;
    if (is_short) problem.requests[0].demand += Amount{501};
    const auto solve = [](const Problem& rest) { return solve_simplex(rest); };
    REQUIRE(solve_without_dummies(problem, solve).has_value() != is_short);
    const Plan plan = make_plan(problem, solve(problem), "simplex");
    REQUIRE(plan.objective == solve_with_lemon(problem).objective);
    REQUIRE(plan.stats.history.samples().back().objective == plan.objective);
  }
}

}  // namespace dts::testing
