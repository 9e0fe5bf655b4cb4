#include <array>

#include "apps/engine/engine.hpp"
#include "model/reserves.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/lemon.hpp"
#include "tests/support/problems.hpp"

namespace dts::testing {

TEST_CASE("with headroom, every exact algorithm equals LEMON") {
  constexpr std::array<Decimal, 4> kHeadrooms{{{5, -2}, {2, -1}, {9, -1}, {333, -3}}};
  int with_reserves_in_use = 0;
  const auto all = seeds(150);
  for (const auto seed : all) {
    INFO(replay_hint(seed));
    Draft draft = seed % 5 == 0 ? awkward_sparse_table(seed, 6) : make_draft(awkward_problem(seed));
    draft.headroom = kHeadrooms[seed / 2 % kHeadrooms.size()];
    const Problem problem = make_problem(std::move(draft));
    const ReservedOptimum best = solve_reserves_with_lemon(problem);
    with_reserves_in_use += best.reserve_use > 0 ? 1 : 0;
    for (const Algorithm algorithm :
         {Algorithm::kSimplex, Algorithm::kDistTs, Algorithm::kBatched, Algorithm::kAuction}) {
      INFO(algorithm_names()[static_cast<std::size_t>(algorithm)]);
      const Plan plan = solve(problem, {.algorithm = algorithm,
                                        .simulate = algorithm == Algorithm::kSimplex
                                                        ? std::nullopt
                                                        : std::optional{sim::Delays::kChaos},
                                        .seed = seed});
      REQUIRE(plan.proved());
      REQUIRE((plan.objective == best.objective));
      REQUIRE((weighted_reserve_use(problem, plan.loads) == best.reserve_use));
      REQUIRE(verify(problem, {plan.routes, {}}).is_best());
    }
  }
  CHECK(with_reserves_in_use >= std::ssize(all) / 5);
}

TEST_CASE("a plan that is cheaper by using a reserve is not the best") {
  Draft draft = make_draft(tableau(",D,supply\nnear,1,10\nfar,5,10\ndemand,10,\n"));
  draft.headroom = {4, -1};
  const Problem problem = make_problem(std::move(draft));
  const Plan plan = solve(problem, {});
  CHECK(show_routes(problem, plan.routes) == "near>D:6 far>D:4");
  CHECK(problem.format(plan.saving(ServerId{0})) == "4");
  const Verdict verdict =
      verify(problem, {{{RequestId{0}, ServerId{0}, problem.requests[0].demand}}, {}});
  CHECK((verdict.valid() && verdict.wastes_reserves));
}

}  // namespace dts::testing
