#include "model/solvers/empty_start.hpp"

#include "model/draft.hpp"
#include "model/plan.hpp"
#include "model/random.hpp"
#include "model/solvers/sequential.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/lemon.hpp"
#include "tests/support/problems.hpp"
#include "tests/support/tables.hpp"

namespace dts::testing {

TEST_CASE("the simplex equals LEMON from an empty start, with a small tree or a large one") {
  for (const auto seed : seeds(600)) {
    INFO(replay_hint(seed));
    const Problem problem = seed % 10 == 0
                                ? awkward_points(seed, 1300 + 700 * (seed % 3), 2000, true)
                                : awkward_points(seed, 30 + seed % 50, 31 + seed % 67, true);
    Simplex simplex = empty_start({*problem.network, problem.capacities, problem.requests});
    if (seed % 20 == 0) simplex.basis().draw_zones();
    REQUIRE(simplex.optimise(problem.requests, {}, {}) == Ending::kComplete);
    REQUIRE(simplex.basis().is_strongly_feasible_tree());
    const Plan plan =
        make_plan(problem, {simplex.basis().routes(), Ending::kComplete, {}}, "simplex");
    REQUIRE(plan.objective == solve_with_lemon(problem).objective);
  }
}

TEST_CASE("a band is thin, even with a server that reaches all, and a random graph is not") {
  constexpr std::size_t kSide = 3000;
  const auto is_thin_with = [](std::size_t reach, bool has_hub) {
    Random random{1};
    std::vector<Arc> arcs;
    std::vector<Request> requests;
    for (SiteId site{0}; site < kSide; ++site) {
      requests.push_back({site, ReplicaSetId{site}, Amount{1}});
      for (int i = 0; i < 6; ++i)
        arcs.push_back({site, ServerId{(site + random.below(reach)) % kSide}, Cost{1}});
      if (has_hub) arcs.push_back({site, ServerId{0}, Cost{9}});
    }
    const std::vector<Amount> capacities(kSide, Amount{1});
    const Network network = plain_network(kSide, kSide, std::move(arcs));
    return is_thin({network, capacities, requests}, {network, requests});
  };
  CHECK(is_thin_with(12, false));
  CHECK(is_thin_with(12, true));
  CHECK_FALSE(is_thin_with(kSide, false));
}

TEST_CASE("a star is left to bids, whether its centre is a request or a server") {
  constexpr std::size_t kRays = 8000;
  const bool of_a_request = GENERATE(true, false);
  Random random{1};
  Problem problem;
  std::vector<Arc> arcs;
  for (std::size_t i = 0; i < kRays; ++i) {
    problem.capacities.emplace_back(1);
    problem.requests.push_back({SiteId{i}, ReplicaSetId{i}, Amount{of_a_request ? 1 : 2}});
    arcs.push_back({SiteId{i}, ServerId{i}, Cost{random.between(1, 1000)}});
    arcs.push_back({SiteId{of_a_request ? kRays : i}, ServerId{of_a_request ? i : kRays},
                    Cost{random.between(1, 1000)}});
  }
  problem.capacities.emplace_back(kRays / 2);
  problem.requests.push_back({SiteId{kRays}, ReplicaSetId{kRays}, Amount{kRays / 2}});
  problem.network = std::make_shared<Network>(plain_network(kRays + 1, kRays + 1, std::move(arcs)));
  CHECK_FALSE(try_empty_start({*problem.network, problem.capacities, problem.requests}, {}));
  CHECK(make_plan(problem, solve_simplex(problem), "simplex").objective ==
        solve_with_lemon(problem).objective);
}

}  // namespace dts::testing
