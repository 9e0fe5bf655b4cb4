#include "model/solvers/empty_start.hpp"

#include "model/draft.hpp"
#include "model/plan.hpp"
#include "model/random.hpp"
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
    return is_thin({plain_network(kSide, kSide, std::move(arcs)), capacities, requests});
  };
  CHECK(is_thin_with(12, false));
  CHECK(is_thin_with(12, true));
  CHECK_FALSE(is_thin_with(kSide, false));
}

}  // namespace dts::testing
