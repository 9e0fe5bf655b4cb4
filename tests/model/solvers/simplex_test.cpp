#include <hwy/targets.h>

#include "model/generator.hpp"
#include "model/plan.hpp"
#include "model/random.hpp"
#include "model/solvers/greedy_start.hpp"
#include "model/solvers/row_scan.hpp"
#include "model/solvers/sequential.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/lemon.hpp"
#include "tests/support/problems.hpp"
#include "tests/support/tables.hpp"

namespace dts::testing {

TEST_CASE("the simplex equals LEMON from every start, with the same prices") {
  for (const auto seed : seeds(4000)) {
    INFO(replay_hint(seed));
    const Problem problem = awkward_problem(seed);
    const Plan plan = make_plan(problem, solve_simplex(problem), "simplex");
    REQUIRE(plan.objective == solve_with_lemon(problem).objective);
    REQUIRE(plan.stats.history.samples().back().objective == plan.objective);
    for (const FirstPlan start : {FirstPlan::kMinimumCost, FirstPlan::kNorthwest}) {
      const Plan other = make_plan(problem, solve_simplex(problem, start), "simplex");
      REQUIRE(other.objective == plan.objective);
      REQUIRE(other.prices == plan.prices);
    }
  }
}

TEST_CASE("the simplex equals LEMON at sizes where it samples and uses vectors") {
  for (const auto seed : seeds(60)) {
    INFO(replay_hint(seed));
    Random random{seed};
    const Problem problem =
        seed % 2 == 0 ? generate({2 + random.below(20), 20 + random.below(150),
                                  0.6 + 0.6 * random.fraction(), random.fraction(), seed % 3, seed})
                      : random_table(seed % 4 == 1 ? TableKind::kUniform : TableKind::kGeometric,
                                     1 + random.below(seed < 40 ? 150 : 20),
                                     1 + random.below(seed < 40 ? 150 : 900), seed);
    REQUIRE(make_plan(problem, solve_simplex(problem), "simplex").objective ==
            solve_with_lemon(problem).objective);
  }
}

TEST_CASE("the simplex equals LEMON with so many leaves that it lists only the likeliest") {
  for (const auto seed : seeds(4)) {
    INFO(replay_hint(seed));
    const Problem problem = awkward_points(seed, 2 + seed % 5, 17'000, false);
    std::vector<Cost> wrong(problem.servers());
    wrong[0] = Cost{1'000'000};
    const Objective best = solve_with_lemon(problem).objective;
    REQUIRE(make_plan(problem, solve_simplex(problem), "simplex").objective == best);
    REQUIRE(make_plan(problem, solve_simplex(problem, FirstPlan::kGreedy, {}, 1, wrong), "simplex")
                .objective == best);
  }
}

TEST_CASE("the simplex equals LEMON on awkward tables that it prices in a coarse copy") {
  for (const auto seed : seeds(300)) {
    INFO(replay_hint(seed));
    const Problem problem = make_problem(awkward_table(seed, 70, 70));
    REQUIRE(make_plan(problem, solve_simplex(problem), "simplex").objective ==
            solve_with_lemon(problem).objective);
  }
}

TEST_CASE("the simplex equals LEMON with either way of finding subtrees") {
  // Round the ends of a word and of a block of bits, and where sets give way to lists.
  const std::size_t servers = GENERATE(63, 64, 255, 256, 600, 1279, 1280, 2000);
  for (const auto seed : seeds(6)) {
    INFO(servers << " servers: " << replay_hint(seed));
    const Problem problem = make_problem(awkward_sparse_table(seed, servers));
    REQUIRE(make_plan(problem, solve_simplex(problem), "simplex").objective ==
            solve_with_lemon(problem).objective);
  }
}

TEST_CASE("the routes are the same with every instruction set") {
  for (const auto seed : seeds(40)) {
    INFO(replay_hint(seed));
    const Problem problem = make_problem(awkward_table(seed, 90, 90));
    const std::vector<Route> routes = solve_simplex(problem).routes;
    for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
      hwy::SetSupportedTargetsForTest(target);
      CHECK((solve_simplex(problem).routes == routes));
    }
    hwy::SetSupportedTargetsForTest(0);
  }
}

TEST_CASE("the coarse table names the cheapest server, unless rounding hides it") {
  for (const auto seed : seeds(100)) {
    INFO(replay_hint(seed));
    Random random{seed};
    const Problem problem = random_table(TableKind::kUniform, 8 + random.below(200), 4, seed);
    std::vector<Cost> prices(round_up(problem.servers(), 16));
    for (Cost& price : prices)
      price = Cost{random.between(-5000, 5000)} + (random.chance(0.5) ? kUnmetCost : Cost{});
    CoarseTable table{*problem.network, problem.requests};
    table.set_prices(prices.data());
    for (std::size_t r = 0; r < 4; ++r) {
      const Cost* row = problem.network->row(problem.requests[r].site);
      const std::uint32_t server = table.candidates(0)[r];
      REQUIRE(row[server] + prices[server] == least_sum(row, prices.data(), problem.servers()));
    }
  }
}

TEST_CASE("every pivot leaves a strongly feasible tree") {
  for (const auto seed : seeds(1000)) {
    INFO(replay_hint(seed));
    const Problem problem = awkward_problem(seed);
    Simplex simplex = greedy_start({*problem.network, problem.capacities, problem.requests});
    Basis& basis = simplex.basis();
    const auto offer = [&](const Basis::Arc& arc) {
      if (basis.reduced_cost(arc).negative()) basis.pivot(arc, basis.reduced_cost(arc));
      REQUIRE(basis.is_strongly_feasible_tree());
    };
    for (Basis::Index r = 1; r <= problem.requests.size(); ++r) {
      problem.network->for_each_route(problem.requests[r - 1], [&](ServerId s, Cost cost) {
        offer({r, s.value, cost});
        offer({Basis::kSpare, s.value, Cost{}});
      });
      offer({r, basis.root(), kUnmetCost});
    }
  }
}

TEST_CASE("pivots on any arcs of a large tree keep every price right") {
  for (const auto seed : seeds(6)) {
    INFO(replay_hint(seed));
    const Problem problem = awkward_points(seed, 1300, 700 + 900 * (seed % 3), true);
    Simplex simplex = greedy_start({*problem.network, problem.capacities, problem.requests});
    Basis& basis = simplex.basis();
    Random random{seed};
    const auto offer = [&](const Basis::Arc& arc) {
      if (basis.reduced_cost(arc).negative()) basis.pivot(arc, basis.reduced_cost(arc));
    };
    for (int turn = 1; turn <= 20'000; ++turn) {
      const auto r = static_cast<Basis::Index>(1 + random.below(problem.requests.size()));
      problem.network->for_each_route(problem.requests[r - 1], [&](ServerId s, Cost cost) {
        offer({r, s.value, cost});
        offer({Basis::kSpare, s.value, Cost{}});
      });
      offer({r, basis.root(), kUnmetCost});
      if (turn % 2000 == 0) REQUIRE(basis.is_strongly_feasible_tree());
      if (turn % 8000 == 2000) basis.draw_zones();
    }
  }
}

TEST_CASE("the routes are the same for any number of threads") {
  for (const Problem& problem :
       {generate({60, 1000, 0.95, 0.4, 0, 1}), random_table(TableKind::kUniform, 1100, 1200, 1)}) {
    const Solution alone = solve_simplex(problem, FirstPlan::kGreedy, {}, 1);
    CHECK(make_plan(problem, alone, "simplex").proved());
    CHECK((solve_simplex(problem, FirstPlan::kGreedy, {}, 3).routes == alone.routes));
  }
}

TEST_CASE("vectorised scans agree with plain loops at every length") {
  Random random{1};
  for (std::size_t count = 1; count < 200; ++count) {
    std::vector<Cost> costs;
    std::vector<Cost> prices;
    std::vector<std::uint32_t> expected;
    Cost least{INT64_MAX};
    for (std::uint32_t i = 0; i < count; ++i) {
      costs.push_back(random.chance(0.2) ? kNoRoute : Cost{random.between(-50, 50)});
      prices.push_back(random.chance(0.2) ? kUnmetCost : Cost{random.between(-50, 50)});
      least = std::min(least, costs[i] + prices[i]);
      if (costs[i] + prices[i] < Cost{3}) expected.push_back(i);
    }
    std::vector<std::uint32_t> found(count + 1);
    found.resize(sums_below(costs.data(), prices.data(), count, Cost{3}, found.data()));
    REQUIRE(found == expected);
    const std::size_t first = find_sum(costs.data(), prices.data(), count, least);
    REQUIRE(costs.at(first) + prices[first] == least);
    REQUIRE(least_sum(costs.data(), prices.data(), count) == least);
    if (count < 2) continue;
    const auto [best, next] = least_two_sums(costs.data(), prices.data(), count);
    costs[first] = kNoRoute + kUnmetCost - prices[first];
    REQUIRE(best == least);
    REQUIRE(next == least_sum(costs.data(), prices.data(), count));
  }
}

TEST_CASE("the simplex stops early with a valid plan") {
  const Problem problem = generate({20, 70, 0.9, 0.3, 0, 1});
  Control control;
  control.stop_at_feasible = true;
  CHECK(make_plan(problem, solve_simplex(problem, FirstPlan::kNorthwest, control), "simplex")
            .status == Status::kFeasible);
  control = {};
  control.time_limit = 0;
  CHECK(make_plan(problem, solve_simplex(problem, FirstPlan::kNorthwest, control), "simplex")
            .status == Status::kStopped);
}

}  // namespace dts::testing
