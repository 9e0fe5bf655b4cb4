#include "actors/sim/checker.hpp"
#include "actors/sim/simulator.hpp"
#include "model/generator.hpp"
#include "model/plan.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/lemon.hpp"
#include "tests/support/problems.hpp"

namespace dts::testing {
namespace {

Plan simulated(const Problem& problem, const Settings& settings, const sim::Options& options) {
  return make_plan(problem, sim::simulate(problem, settings, options), name_of(settings.protocol));
}

void check_awkward_problems(Protocol protocol, std::uint64_t count) {
  for (const auto seed : seeds(count)) {
    INFO(name_of(protocol) << ": " << replay_hint(seed));
    const Problem problem = awkward_problem(seed);
    const auto delays =
        seed % 10 < 8 ? sim::Delays::kChaos : static_cast<sim::Delays>(seed / 10 % 2);
    const Plan plan =
        simulated(problem, {.protocol = protocol, .riders = seed % 7 != 0}, {delays, seed});
    REQUIRE(plan.proved());
    REQUIRE(plan.objective == solve_with_lemon(problem).objective);
  }
}

}  // namespace

TEST_CASE("DistTS equals LEMON under chaotic delays") {
  check_awkward_problems(Protocol::kDistTs, 6000);
}

TEST_CASE("a simulation ends though the coordinator's waves take no time") {
  constexpr std::uint64_t kSeed = 189318;
  CHECK(simulated(awkward_problem(kSeed), {}, {sim::Delays::kCosts, kSeed}).proved());
}

TEST_CASE("batched pivots and the auction equal LEMON under chaotic delays") {
  check_awkward_problems(GENERATE(Protocol::kBatched, Protocol::kAuction), 2000);
}

TEST_CASE("DistTS equals LEMON on crowded CDNs, where many cycles conflict") {
  std::uint64_t cancelled = 0;
  for (const auto seed : seeds(60)) {
    INFO(replay_hint(seed));
    const Problem problem =
        generate({6 + seed % 10, 12, 0.85 + 0.1 * static_cast<double>(seed % 4), 0.3, 0, seed});
    const Plan plan = simulated(problem, {}, {sim::Delays::kChaos, seed});
    REQUIRE(plan.objective == solve_with_lemon(problem).objective);
    cancelled += plan.stats.cancelled_cycles;
  }
  CHECK(cancelled > 0);
}

TEST_CASE("DistTS equals LEMON where riders are common") {
  std::uint64_t pivots = 0;
  std::uint64_t riders = 0;
  for (const auto seed : seeds(600)) {
    INFO(replay_hint(seed));
    Problem problem =
        generate({3 + seed % 5, 10 + seed % 31, 0.8 + 0.1 * static_cast<double>(seed % 4),
                  0.2 + 0.2 * static_cast<double>(seed % 3), 0, seed});
    if (seed / 4 % 2 == 0) {  // Few distinct amounts make ties and degenerate pivots common.
      for (Request& request : problem.requests)
        request.demand = Amount{1 + request.demand.units / 40};
      for (Amount& capacity : problem.capacities) capacity = Amount{capacity.units / 29};
    }
    const Plan plan = simulated(problem, {}, {sim::Delays::kChaos, seed});
    REQUIRE(plan.proved());
    REQUIRE(plan.objective == solve_with_lemon(problem).objective);
    pivots += plan.stats.pivots;
    riders += plan.stats.riders;
  }
  CHECK(riders > pivots);
}

TEST_CASE("batched pivots equal LEMON when they start from a sample") {
  for (const auto seed : seeds(12)) {
    INFO(replay_hint(seed));
    const Problem problem =
        generate({2 + seed % 4, 500, 0.8 + 0.15 * static_cast<double>(seed % 3), 0.4, 0, seed});
    const Plan plan = simulated(problem, {Protocol::kBatched}, {sim::Delays::kChaos, seed});
    REQUIRE(plan.stats.messages_by_type.at("Sampled") == problem.servers());
    REQUIRE(plan.objective == solve_with_lemon(problem).objective);
  }
}

TEST_CASE("with riders, twenty times the catalogue takes under three times the messages") {
  const auto stats = [](std::size_t contents) {
    return simulated(generate({20, contents, 0.95, 0.3, 0, 1}), {}, {}).stats;
  };
  CHECK(stats(1000).remote_messages < 3 * stats(50).remote_messages);
}

TEST_CASE("a run that stops early gives a valid plan") {
  const Protocol protocol =
      GENERATE(Protocol::kDistTs, Protocol::kBatched, Protocol::kAuction, Protocol::kDistInit);
  for (const auto seed : seeds(500)) {
    INFO(name_of(protocol) << ": " << replay_hint(seed));
    const Problem problem = awkward_problem(seed);
    const Objective best = solve_with_lemon(problem).objective;
    sim::Options options{sim::Delays::kChaos, seed};
    const Plan first = simulated(problem, {protocol, true}, options);
    if (protocol != Protocol::kDistInit)
      REQUIRE(first.status == (best.unmet == 0 ? Status::kFeasible : Status::kShort));
    options.interrupt_at = static_cast<double>(seed % 60);
    REQUIRE(simulated(problem, {protocol}, options).objective >= best);
  }
}

TEST_CASE("a seed replays a simulation exactly") {
  const Problem problem = generate({8, 10, 0.95, 0.3, 0, 1});
  const auto trace = [&](std::uint64_t seed) {
    std::string text;
    const TraceFormat format{problem};
    simulated(problem, {}, {sim::Delays::kChaos, seed, true, [&](double, const Envelope& e) {
                              text += format.line(e);
                            }});
    return text;
  };
  CHECK((trace(5) == trace(5)));
  CHECK((trace(5) != trace(6)));
}

TEST_CASE("messages stay within their budgets at the paper's largest size") {
  const auto stats = [](Protocol protocol, double load, std::uint64_t seed) {
    return simulated(generate({50, 66, load, 0.3, 0, seed}), {protocol},
                     {sim::Delays::kUniform, seed, false})
        .stats;
  };
  for (const std::uint64_t seed : {1, 2, 3}) {
    const Stats distts = stats(Protocol::kDistTs, 0.6, seed);
    CHECK(distts.remote_messages <= 90 * distts.pivots);
    CHECK(stats(Protocol::kAuction, 0.6, seed).remote_messages <= 125'000);
    for (const double load : {0.6, 0.8, 0.95, 1.0, 1.1})
      CHECK(stats(Protocol::kBatched, load, seed).hops <= 40);
  }
}

TEST_CASE("the auction's work does not grow with the amounts") {
  Problem problem = generate({8, 10, 0.9, 0.3, 0, 1});
  const Stats small = simulated(problem, {Protocol::kAuction}, {}).stats;
  for (Amount& capacity : problem.capacities) capacity.units *= 1'000'000'007;
  for (Request& request : problem.requests) request.demand.units *= 1'000'000'007;
  CHECK(simulated(problem, {Protocol::kAuction}, {}).stats.messages == small.messages);
}

TEST_CASE("the checker rejects a broken basis") {
  const Problem problem = tableau(",A,supply\nP,2,5\ndemand,3,\n");
  const Node server = server_node(ServerId{0});
  const Node request{ServerId{0}, RequestId{0}};
  const auto check = [&](Node above_server, std::int64_t spare, std::int64_t flow) {
    const std::vector<Step> steps{{server, above_server, Amount{spare}, Cost{}, {}},
                                  {request, server, Amount{flow}, Cost{2}, {}}};
    return sim::check_basis(problem, requests_by_holder(problem), steps);
  };
  CHECK((check({}, 2, 3) == Objective{0, 6}));
  CHECK_THROWS_WITH(check({}, 1, 3), ContainsSubstring("conserved"));
  CHECK_THROWS_WITH(check({}, 5, 0), ContainsSubstring("strongly feasible"));
  CHECK_THROWS_WITH(check(request, 2, 3), ContainsSubstring("its own cost"));
}

}  // namespace dts::testing
