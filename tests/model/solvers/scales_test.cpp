#include "model/solvers/scales.hpp"

#include "model/plan.hpp"
#include "model/random.hpp"
#include "model/solvers/sequential.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/lemon.hpp"
#include "tests/support/problems.hpp"
#include "tests/support/tables.hpp"

namespace dts::testing {

TEST_CASE("costs of many scales are noticed on either side, and solved in few pivots") {
  std::size_t pivots = 0;
  std::size_t all_servers = 0;
  for (const auto seed : seeds(24)) {
    INFO(replay_hint(seed));
    Random random{seed};
    const std::size_t servers = 200 + random.below(60);
    Problem problem = random_table(TableKind::kUniform, servers, 200 + random.below(60), seed);
    const Table even{*problem.network, problem.capacities, problem.requests};
    REQUIRE_FALSE(requests_differ_in_scale(even));
    REQUIRE_FALSE(servers_differ_in_scale(even));
    const bool by_request = seed % 2 == 0;
    const auto network = std::make_shared<Network>(*problem.network);
    for (std::size_t i = 0; i < network->costs.size(); ++i) {
      const std::size_t node = by_request ? i / servers : i % servers;
      network->costs[i].units <<= Random{node}.below(30);
      if (seed % 3 == 0 && random.chance(0.2)) network->costs[i] = kNoRoute;
    }
    if (seed % 4 < 2) problem.capacities[0] += Amount{random.between(0, 5000)};
    problem.network = network;
    const Plan plan = make_plan(problem, solve_simplex(problem), "simplex");
    REQUIRE(plan.objective == solve_with_lemon(problem).objective);
    const Table table{*network, problem.capacities, problem.requests};
    REQUIRE(requests_differ_in_scale(table) == by_request);
    if (!by_request) REQUIRE(servers_differ_in_scale(table));
    pivots += plan.stats.pivots;
    all_servers += servers;
  }
  CHECK(pivots < 20 * all_servers);
}

}  // namespace dts::testing
