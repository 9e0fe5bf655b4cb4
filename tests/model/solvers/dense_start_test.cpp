#include "model/solvers/dense_start.hpp"

#include <hwy/targets.h>

#include "model/certificate.hpp"
#include "model/plan.hpp"
#include "model/random.hpp"
#include "model/solvers/as_lists.hpp"
#include "model/solvers/sequential.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/lemon.hpp"
#include "tests/support/problems.hpp"
#include "tests/support/tables.hpp"

namespace dts::testing {
namespace {

Problem large_table(std::uint64_t seed) {
  Random random{seed};
  const std::size_t side = 290 + random.below(60);
  const std::size_t other = seed % 3 == 0 ? side : side * (1 + random.below(8)) + random.below(9);
  return seed % 2 == 0 ? awkward_points(seed, side, other, false)
                       : awkward_points(seed, other, side, false);
}

}  // namespace

TEST_CASE("the simplex equals LEMON on tables that start from a coarse copy") {
  for (const auto seed : seeds(60)) {
    INFO(replay_hint(seed));
    const Problem problem = large_table(seed);
    const Plan plan = make_plan(problem, solve_simplex(problem), "simplex");
    REQUIRE(plan.objective == solve_with_lemon(problem).objective);
    REQUIRE(plan.stats.history.samples().back().objective == plan.objective);
  }
}

TEST_CASE("the simplex equals LEMON on lists of any length that start from a shortlist") {
  for (const auto seed : seeds(40)) {
    INFO(replay_hint(seed));
    Random random{seed};
    const std::size_t servers = 200 + random.below(200);
    Problem problem = awkward_points(seed, servers, 200 + random.below(200), false);
    Network lists{servers, problem.requests.size(), {0}, {}, {}, true};
    for (Request& request : problem.requests) {
      const double share = random.chance(0.05) ? 0.005 : 0.25;
      problem.network->for_each_route(request, [&](ServerId s, Cost cost) {
        if (!random.chance(share)) return;
        lists.set_members.push_back(s);
        lists.costs.push_back(cost);
      });
      request.replicas = ReplicaSetId{lists.sets()};
      lists.set_begin.push_back(lists.set_members.size());
    }
    problem.network = std::make_shared<Network>(std::move(lists));
    std::vector<Cost> prices(seed % 3 == 0 ? servers : 0);
    for (Cost& price : prices)
      price = random.chance(0.1) ? kUnmetCost : Cost{random.between(0, 999)};
    Simplex simplex = dense_start(table_of(problem), prices, {});
    REQUIRE(simplex.optimise(problem.requests, {}, {}) == Ending::kComplete);
    REQUIRE(audit_routes(problem, simplex.basis().routes()).objective ==
            solve_with_lemon(problem).objective);
  }
}

TEST_CASE("the simplex equals LEMON on large tables that lack most routes") {
  for (const auto seed : seeds(12)) {
    INFO(replay_hint(seed));
    Random random{seed};
    Problem problem = random_table(TableKind::kGeometric, 400, 300 + seed * 37 % 200, seed);
    const auto network = std::make_shared<Network>(*problem.network);
    for (Cost& cost : network->costs)
      cost = random.chance(seed % 2 == 0 ? 0.14 : 0.01) ? cost : kNoRoute;
    problem.network = network;
    REQUIRE(lacks_most_routes(table_of(problem)));
    REQUIRE(make_plan(problem, solve_simplex(problem), "simplex").objective ==
            solve_with_lemon(problem).objective);
  }
}

TEST_CASE("a start from a coarse copy is the same with every instruction set") {
  for (const auto seed : seeds(6)) {
    INFO(replay_hint(seed));
    const Problem problem = large_table(seed);
    const std::vector<Route> routes = solve_simplex(problem).routes;
    for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
      hwy::SetSupportedTargetsForTest(target);
      CHECK((solve_simplex(problem).routes == routes));
    }
    hwy::SetSupportedTargetsForTest(0);
  }
}

TEST_CASE("a full table that is stopped in the middle of its bids still serves all") {
  const Problem problem = random_table(TableKind::kGeometric, 1200, 1200, 1);
  for (std::uint64_t stop_at = 1; stop_at < 12; ++stop_at) {
    std::atomic<bool> interrupt = false;
    Control control;
    control.interrupt = &interrupt;
    control.progress = [&, calls = 0U](std::uint64_t, const char*) mutable {
      interrupt = ++calls >= stop_at;
    };
    REQUIRE(make_plan(problem, solve_simplex(problem, FirstPlan::kGreedy, control), "simplex")
                .shortfall.empty());
  }
}

TEST_CASE("Ctrl-C at any moment of a start ends the run with a valid plan") {
  for (const auto seed : seeds(48)) {
    INFO(replay_hint(seed));
    const Problem problem =
        seed % 4 == 0 ? awkward_points(seed, 900, 900, true) : large_table(seed % 6);
    std::atomic<bool> interrupt = false;
    std::uint64_t calls = 0;
    Control control;
    control.interrupt = &interrupt;
    control.progress = [&](std::uint64_t, const char*) { interrupt = ++calls > seed / 6; };
    const Plan plan =
        make_plan(problem, solve_simplex(problem, FirstPlan::kGreedy, control), "simplex");
    REQUIRE(plan.proved() != interrupt);
    REQUIRE(calls < seed / 6 + 12);
  }
}

}  // namespace dts::testing
