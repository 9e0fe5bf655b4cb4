#include "model/solvers/on_its_side.hpp"

#include <algorithm>

#include "model/plan.hpp"
#include "model/random.hpp"
#include "model/solvers/sequential.hpp"
#include "model/solvers/transposition.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/lemon.hpp"
#include "tests/support/problems.hpp"
#include "tests/support/tables.hpp"

namespace dts::testing {

TEST_CASE("a matrix of any shape is transposed where it is, and back") {
  for (const auto seed : seeds(200)) {
    INFO(replay_hint(seed));
    Random random{seed};
    const std::size_t rows = 1 + random.below(20);
    const std::size_t columns = 1 + random.below(seed % 8 == 0 ? 3000 : 200);
    std::vector<Cost> before;
    std::vector<Cost> after;
    for (std::size_t i = 0; i < rows * columns; ++i) {
      before.emplace_back(static_cast<std::int64_t>(i));
      after.emplace_back(static_cast<std::int64_t>(i % rows * columns + i / rows));
    }
    std::vector<Cost> cells = before;
    transpose(cells.data(), rows, columns);
    REQUIRE((cells == after));
    transpose_back(cells.data(), rows, columns);
    REQUIRE((cells == before));
  }
}

TEST_CASE("a tall table that is lent gives the same routes, and gets its costs back") {
  for (const auto seed : seeds(100)) {
    INFO(replay_hint(seed));
    Problem problem = random_table(TableKind::kGeometric, 70 + seed % 61, 4 + seed % 23, seed);
    if (seed % 3 == 0) problem.requests.erase(problem.requests.begin() + 1);
    if (seed % 5 == 0) problem.requests[1].site = problem.requests[0].site;
    REQUIRE(is_better_turned(table_of(problem)));
    const std::vector<Cost> costs = problem.network->costs;
    const Solution lent = solve_simplex(problem, FirstPlan::kGreedy, {.lends_costs = true});
    REQUIRE((problem.network->costs == costs));
    REQUIRE(lent.routes == solve_simplex(problem).routes);
    REQUIRE(make_plan(problem, lent, "simplex").objective == solve_with_lemon(problem).objective);
  }
}

TEST_CASE("a tall table's history counts what its requests lack") {
  const Amount spare{GENERATE(-1, 0, 7)};
  Problem problem = random_table(TableKind::kUniform, 1700, 400, 1);
  *std::max_element(problem.capacities.begin(), problem.capacities.end()) += spare;
  REQUIRE(is_better_turned(table_of(problem)));
  const History history = solve_simplex(problem).stats.history;
  const std::vector<Sample> samples = history.samples();
  for (const Sample& sample : samples) CHECK(sample.objective.unmet >= -spare.units);
  const auto served = std::find_if(samples.begin(), samples.end(),
                                   [](const Sample& s) { return s.objective.unmet == 0; });
  REQUIRE(history.first_feasible().has_value() == (spare.units >= 0));
  if (spare.units < 0) return;
  CHECK(history.first_feasible()->pivots == served->pivots);
  for (auto later = served; later != samples.end(); ++later) CHECK(later->objective.unmet == 0);
}

}  // namespace dts::testing
