#include "actors/runtime/typed/threads.hpp"

#include "model/generator.hpp"
#include "model/plan.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/lemon.hpp"
#include "tests/support/problems.hpp"

namespace dts::testing {

TEST_CASE("each distributed algorithm equals LEMON on threads") {
  const Protocol protocol = GENERATE(Protocol::kDistTs, Protocol::kBatched, Protocol::kAuction);
  for (const auto seed : seeds(protocol == Protocol::kDistTs ? 400 : 150)) {
    INFO(name_of(protocol) << ": " << replay_hint(seed));
    const Problem problem =
        seed % 10 == 0 ? generate({10, 10, 0.97, 0.3, 0, seed}) : awkward_problem(seed);
    const auto threads = static_cast<unsigned>(1 + seed % 4);
    const Plan plan =
        make_plan(problem, runtime::solve_on_threads(problem, {protocol}, threads), "actors");
    REQUIRE(plan.proved());
    REQUIRE(plan.objective == solve_with_lemon(problem).objective);
  }
}

TEST_CASE("an actor that fails ends the run with an error") {
  const Tracer saboteur = [](double, const Envelope& envelope) {
    if (std::holds_alternative<Update>(envelope.message))
      throw std::runtime_error{"a fault in a handler"};
  };
  CHECK_THROWS_WITH(
      runtime::solve_on_threads(generate({10, 10, 0.97, 0.3, 0, 1}), {}, 2, {}, saboteur),
      "an actor failed: a fault in a handler");
}

}  // namespace dts::testing
