#include "model/solvers/ceiling.hpp"

#include <algorithm>

#include "model/certificate.hpp"
#include "model/hinted_prices.hpp"
#include "model/plan.hpp"
#include "model/random.hpp"
#include "model/solvers/sequential.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/lemon.hpp"
#include "tests/support/problems.hpp"
#include "tests/support/tables.hpp"

namespace dts::testing {
namespace {

/// Keeps about so many of a hundred costs. Supply may be spare or short, and ceilings may differ.
Problem truncated(std::uint64_t seed, std::size_t rows, std::size_t columns, std::size_t kept) {
  Random random{seed};
  Problem problem = random_table(TableKind::kGeometric, rows, columns, seed);
  const auto network = std::make_shared<Network>(*problem.network);
  std::vector<Cost> sorted = network->costs;
  std::sort(sorted.begin(), sorted.end());
  const Cost ceiling = sorted[sorted.size() * kept / 100];
  for (std::size_t i = 0; i < sorted.size(); ++i) {
    const Cost own{seed % 4 == 0 ? static_cast<std::int64_t>(i / rows % 7) : 0};
    network->costs[i] =
        std::min(network->costs[i], ceiling + own) - (seed % 7 == 0 ? ceiling + ceiling : Cost{});
  }
  if (seed % 3 == 1) problem.capacities[random.below(rows)] += Amount{random.between(1, 5000)};
  if (seed % 3 == 2) problem.capacities[random.below(rows)] = Amount{};
  if (seed % 13 < 3) {
    problem.requests.erase(problem.requests.begin());
    network->costs[0] = kNoRoute;
  }
  problem.network = network;
  return problem;
}

}  // namespace

TEST_CASE("the routes below a ceiling, filled up, are the best, and their prices prove it") {
  std::size_t solved = 0;
  for (const auto seed : seeds(1000)) {
    INFO(replay_hint(seed));
    const Problem problem = truncated(seed, 2 + seed % 23, 2 + seed % 31, seed % 50);
    const std::vector<Cost> costs = problem.network->costs;
    const auto below =
        solve_below_ceiling(table_of(problem), seed % 5 < 2, {.lends_costs = seed % 11 < 8},
                            [](const Problem& cheaper) { return solve_simplex(cheaper); });
    REQUIRE((problem.network->costs == costs));
    if (!below) continue;
    ++solved;
    const Solution& solution = *below;
    const Audit audit = audit_routes(problem, solution.routes);
    REQUIRE(audit.objective == solve_with_lemon(problem).objective);
    const auto prices =
        prices_by_hint(problem, solution.routes, audit.shortfall, solution.hint.prices);
    REQUIRE(routes_are_cheapest(problem, solution.routes, audit, prices));
    REQUIRE(solution.stats.history.samples().back().objective == audit.objective);
  }
  CHECK(solved > 0);
}

TEST_CASE("the simplex equals LEMON on large tables of truncated distances") {
  for (const auto seed : seeds(18)) {
    INFO(replay_hint(seed));
    const std::size_t kept = seed % 5 == 0 ? 40 : 2 * (seed % 5);
    const Problem problem = truncated(seed, 300 + seed % 7 * 40, 330, kept);
    REQUIRE(share_at_ceiling(table_of(problem)) > 0.4);
    REQUIRE(make_plan(problem, solve_simplex(problem), "simplex").objective ==
            solve_with_lemon(problem).objective);
  }
}

TEST_CASE("the simplex equals LEMON on a few rows of truncated distances") {
  std::size_t recast = 0;
  for (const auto seed : seeds(18)) {
    INFO(replay_hint(seed));
    const Problem problem = truncated(seed, 20 + seed % 7 * 10, 2100, 1 + seed % 2);
    recast += share_at_ceiling(table_of(problem)) > 0.88 ? 1 : 0;
    REQUIRE(make_plan(problem, solve_simplex(problem), "simplex").objective ==
            solve_with_lemon(problem).objective);
  }
  CHECK(recast > 0);
}

TEST_CASE("a table with a ceiling stops at its first feasible plan when asked to") {
  for (const Problem& problem : {truncated(3, 100, 2100, 2), truncated(3, 300, 330, 2)}) {
    REQUIRE(share_at_ceiling(table_of(problem)) > 0.88);
    const Solution solution =
        solve_simplex(problem, FirstPlan::kGreedy, {.stop_at_feasible = true});
    CHECK(solution.ending == Ending::kUnproved);
    CHECK(audit_routes(problem, solution.routes).objective.unmet == 0);
  }
}

}  // namespace dts::testing
