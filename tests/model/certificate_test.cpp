#include "model/certificate.hpp"

#include "model/hinted_prices.hpp"
#include "model/plan.hpp"
#include "model/random.hpp"
#include "model/solvers/sequential.hpp"
#include "model/ties.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/lemon.hpp"
#include "tests/support/problems.hpp"
#include "tests/support/tables.hpp"

namespace dts::testing {

TEST_CASE("the certificate passes exactly the plans that LEMON cannot better") {
  int rejected = 0;
  for (const auto seed : seeds(3000)) {
    INFO(replay_hint(seed));
    const Problem problem = awkward_problem(seed);
    const Solution start =
        solve_heuristic(problem, seed % 4 < 2 ? FirstPlan::kNorthwest : FirstPlan::kMinimumCost);
    const Audit audit = audit_routes(problem, start.routes);
    REQUIRE(audit.valid());
    const bool certified = certify(problem, start.routes, audit).has_value();
    REQUIRE(certified == (audit.objective == solve_with_lemon(problem).objective));
    rejected += certified ? 0 : 1;
  }
  CHECK(rejected > 0);
}

TEST_CASE("a price is what one more unit of capacity saves") {
  for (const auto seed : seeds(500)) {
    INFO(replay_hint(seed));
    Problem problem = awkward_problem(seed);
    const Plan plan = make_plan(problem, solve_simplex(problem), "simplex");
    for (ServerId s{0}; s < problem.servers(); ++s) {
      problem.capacities[s] += Amount{1};
      const Objective more = solve_with_lemon(problem).objective;
      problem.capacities[s] -= Amount{1};
      REQUIRE(plan.scarce(s) == (more.unmet < plan.objective.unmet));
      if (!plan.scarce(s)) REQUIRE((plan.objective.cost - more.cost == plan.prices[s].units));
    }
  }
}

TEST_CASE("the audit names each kind of violation") {
  const Problem problem = cdn("server,capacity\nA,5\nB,5\nC,5\n", "server,content\nA,x\nC,x\n",
                              "site,content,demand\nA,x,6\n", "server,site,cost\nA,B,1\nC,A,inf\n");
  const auto complaint = [&](std::size_t server, std::int64_t amount) {
    const std::vector<Route> routes{{RequestId{0}, ServerId{server}, Amount{amount}}};
    return audit_routes(problem, routes).violations.at(0);
  };
  CHECK(complaint(0, 6) == "server 'A' is over capacity: it sends 6, and has 5");
  CHECK_THAT(complaint(1, 1), EndsWith("does not hold that content"));
  CHECK_THAT(complaint(2, 1), EndsWith("has no route there"));
  CHECK_THAT(complaint(0, 7), EndsWith("gets 7, more than its demand of 6"));
}

TEST_CASE("a solver's false claim of the optimum is an error") {
  const Problem problem = tableau(",a,supply\ndear,2,1\ncheap,1,1\ndemand,1,\n");
  Solution claim = solve_heuristic(problem, FirstPlan::kNorthwest);
  claim.ending = Ending::kComplete;
  CHECK_THROWS_WITH(make_plan(problem, claim, "northwest"),
                    ContainsSubstring("fails the certificate"));
}

TEST_CASE("the bottleneck is named") {
  const Problem problem =
      cdn("server,capacity\nA,5\nB,50\n", "server,content\nA,x\nB,y\n",
          "site,content,demand\nB,x,8\nA,y,1\nA,z,2\n", "server,site,cost\nA,B,1\n");
  CHECK(bottleneck_sentence(problem, make_plan(problem, solve_simplex(problem), "simplex")) ==
        "The bottleneck is A: demand of 8 can go only to this server, and its capacity is 5. There "
        "is also demand of 2 "
        "that no server with capacity both holds and reaches: 'z' at A.");
}

TEST_CASE("the simplex's hint gives the least prices at once, and a wrong hint changes nothing") {
  for (const auto seed : seeds(1500)) {
    INFO(replay_hint(seed));
    const Problem problem =
        seed % 30 == 0 ? random_table(TableKind::kGeometric, 20 + seed % 151, 3 + seed % 47, seed)
                       : awkward_problem(seed);
    Solution solution = solve_simplex(problem);
    const Audit audit = audit_routes(problem, solution.routes);
    const auto least = certify(problem, solution.routes, audit);
    REQUIRE(
        (least == prices_by_hint(problem, solution.routes, audit.shortfall, solution.hint.prices)));
    Random random{seed};
    for (Cost& price : solution.hint.prices)
      price = Cost{static_cast<std::int64_t>(random.next()) >> random.below(64)};
    REQUIRE((least == certify(problem, solution.routes, audit, solution.hint)));
    auto worse = solve_heuristic(problem, FirstPlan::kNorthwest).routes;
    const Audit worse_audit = audit_routes(problem, worse);
    REQUIRE(certify(problem, worse, worse_audit, solution.hint).has_value() ==
            (worse_audit.objective == audit.objective));
  }
}

TEST_CASE("the simplex's ties hold, and no ties hold for prices that are too high") {
  std::size_t too_high = 0;
  for (const auto seed : seeds(3000)) {
    INFO(replay_hint(seed));
    const Problem problem = awkward_problem(seed);
    Solution solution = solve_simplex(problem, FirstPlan::kMinimumCost);
    PriceHint& hint = solution.hint;
    const Audit audit = audit_routes(problem, solution.routes);
    const auto least = certify(problem, solution.routes, audit);
    REQUIRE(ties_hold(problem, solution.routes, audit.shortfall, hint));
    REQUIRE((least == hint.prices));
    if (solution.routes.empty()) continue;
    Random random{seed};
    for (Cost& price : hint.prices) price += Cost{1};
    too_high += routes_are_cheapest(problem, solution.routes, audit, hint.prices) ? 1 : 0;
    for (int change = 0; change < 20; ++change) {
      REQUIRE_FALSE(ties_hold(problem, solution.routes, audit.shortfall, hint));
      const Route& route = solution.routes[random.below(solution.routes.size())];
      hint.ties[random.below(problem.servers())] =
          random.chance(0.8) ? PriceTie{route.request, route.server}
                             : PriceTie{RequestId{random.next()}, ServerId{random.next()}};
    }
    REQUIRE((least == certify(problem, solution.routes, audit, hint)));
  }
  CHECK(too_high > 0);
}

TEST_CASE("on threads the certificate finds one cheaper route wherever it is") {
  Problem problem = random_table(TableKind::kUniform, 1100, 1200, 1);
  const Solution solution = solve_simplex(problem);
  const Audit audit = audit_routes(problem, solution.routes);
  const std::vector<Cost>& prices = solution.hint.prices;
  CHECK(routes_are_cheapest(problem, solution.routes, audit, prices, 3));
  const auto network = std::make_shared<Network>(*problem.network);
  problem.network = network;
  for (const std::size_t r : {0, 399, 400, 401, 799, 800, 1199}) {
    Cost& cost = network->costs[r * 1100 + r * 1099 / 1199];
    const Cost old = std::exchange(cost, Cost{-1'000'000'000});
    CHECK_FALSE(routes_are_cheapest(problem, solution.routes, audit, prices, 3));
    cost = old;
  }
}

}  // namespace dts::testing
