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

/// Distances on a line or in city blocks, exact or rounded, between clouds that may lie apart.
Problem city_blocks(std::uint64_t seed, std::size_t side) {
  Random random{seed};
  Problem problem = random_table(TableKind::kUniform, side, side, seed);
  const std::int64_t height = seed % 2 == 0 ? 0 : 1'000'000;
  const std::int64_t unit = seed % 3 == 0 ? 1 : 7;
  const std::int64_t shift = seed % 5 == 4 ? 600'000 : 0;
  std::vector<std::pair<std::int64_t, std::int64_t>> points(2 * side);
  for (auto& point : points) point = {random.between(0, 1'000'000), random.between(0, height)};
  const auto network = std::make_shared<Network>(*problem.network);
  for (std::size_t i = 0; i < network->costs.size(); ++i) {
    const auto [x, y] = points[i / side];
    const auto [u, v] = points[side + i % side];
    network->costs[i] = Cost{(std::abs(x + shift - u) + std::abs(y - v)) / unit};
  }
  problem.network = network;
  return problem;
}

/// Squared distances between points that lie very near to one of a hundred places.
Problem tight_clusters(std::uint64_t seed, std::size_t side) {
  Random random{seed};
  Problem problem = random_table(TableKind::kUniform, side, side, seed);
  std::vector<std::pair<std::int64_t, std::int64_t>> places(100);
  for (auto& place : places) place = {random.between(0, 100'000), random.between(0, 100'000)};
  std::vector<std::pair<std::int64_t, std::int64_t>> points(2 * side);
  for (auto& point : points) {
    const auto [x, y] = places[random.below(places.size())];
    point = {x + random.between(0, 60), y + random.between(0, 60)};
  }
  const auto network = std::make_shared<Network>(*problem.network);
  for (std::size_t i = 0; i < network->costs.size(); ++i) {
    const auto [x, y] = points[i / side];
    const auto [u, v] = points[side + i % side];
    network->costs[i] = Cost{(x - u) * (x - u) + (y - v) * (y - v)};
  }
  problem.network = network;
  return problem;
}

}  // namespace

TEST_CASE("tight clusters do not make bids small and many") {
  for (const std::uint64_t seed : {0, 1, 2, 3}) {
    const Problem problem = tight_clusters(seed, 1000);
    const Effort effort;
    Simplex simplex = dense_start(table_of(problem), {}, effort);
    CHECK(effort.bids < 150 * problem.servers());
    REQUIRE(simplex.optimise(problem.requests, {}, {}) == Ending::kComplete);
    CHECK(simplex.basis().objective() == solve_with_lemon(problem).objective);
  }
}

TEST_CASE("the simplex equals LEMON where many routes are equally good") {
  for (const auto seed : seeds(20)) {
    INFO(replay_hint(seed));
    Problem problem = city_blocks(seed, seed % 7 == 6 ? 800 : 300);
    for (Amount& capacity : problem.capacities)
      capacity.units += capacity.units / 10 * (static_cast<std::int64_t>(seed / 2 % 3) - 1);
    REQUIRE(make_plan(problem, solve_simplex(problem), "simplex").objective ==
            solve_with_lemon(problem).objective);
  }
}

TEST_CASE("ties do not make bids small and many") {
  for (const std::size_t side : {400, 1100}) {
    for (const std::uint64_t seed : {0, 1, 2, 3}) {
      INFO(side << " a side, seed " << seed);
      const Effort effort;
      dense_start(table_of(city_blocks(seed, side)), {}, effort);
      CHECK(effort.bids < 150 * side);
    }
  }
}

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
