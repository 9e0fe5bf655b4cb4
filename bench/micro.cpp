// Pivots a second in each runtime, and the costs of pricing and of an auction round.
// Arguments are the servers and the load in percent, at 66 requests a server unless named.
#include <benchmark/benchmark.h>
#include <sys/mman.h>

#include "actors/runtime/processes/children.hpp"
#include "actors/runtime/processes/node.hpp"
#include "apps/engine/engine.hpp"
#include "model/generator.hpp"
#include "model/solvers/pricer.hpp"
#include "tests/support/tables.hpp"

namespace dts::bench {
namespace {

using benchmark::Counter;
using benchmark::State;

Problem instance(const State& state, std::size_t contents = 66) {
  return generate({static_cast<std::size_t>(state.range(0)), contents,
                   static_cast<double>(state.range(1)) / 100, 0.3, 0, 1});
}

struct Work {
  double seconds;
  std::uint64_t pivots, messages, cancelled, rounds, riders;
};

Work work_of(const Stats& stats) {
  return {stats.seconds,          stats.pivots, stats.messages,
          stats.cancelled_cycles, stats.rounds, stats.riders};
}

/// The time is the solver's own, so starting processes and the certificate are not in it.
template <class Run>
void measure(State& state, Run run) {
  Work sum{};
  for ([[maybe_unused]] auto iteration : state) {
    const Work work = run();
    state.SetIterationTime(work.seconds);
    sum = {0,
           sum.pivots + work.pivots,
           sum.messages + work.messages,
           sum.cancelled + work.cancelled,
           sum.rounds + work.rounds,
           sum.riders + work.riders};
  }
  const auto count = [&](const char* name, std::uint64_t value, Counter::Flags flags) {
    if (value > 0) state.counters[name] = Counter{static_cast<double>(value), flags};
  };
  count("pivots/s", sum.pivots, Counter::kIsRate);
  count("moved/s", sum.pivots + sum.riders, Counter::kIsRate);
  count("messages", sum.messages, Counter::kAvgIterations);
  count("cancelled", sum.cancelled, Counter::kAvgIterations);
  count("round", sum.rounds, Counter::kIsRate | Counter::kInvert);
}

void simplex(State& state) {
  const Problem problem = instance(state, state.range(2));
  measure(state, [&] { return work_of(solve_simplex(problem).stats); });
}

void simulator(State& state, Protocol protocol) {
  const Problem problem = instance(state);
  measure(state,
          [&] { return work_of(sim::simulate(problem, {protocol}, {.check = false}).stats); });
}

void on_caf(State& state, Algorithm algorithm) {
  const Problem problem = instance(state, state.range(3));
  const SolveOptions options{.algorithm = algorithm,
                             .threads = static_cast<unsigned>(state.range(2))};
  measure(state, [&] { return work_of(solve(problem, options).stats); });
}

void distts_in_processes(State& state) {
  const Problem problem = instance(state, state.range(4));
  auto* result = static_cast<Work*>(
      mmap(nullptr, sizeof(Work), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0));
  runtime::MeshOptions mesh_options;
  mesh_options.bundle = state.range(3) != 0;
  runtime::NodeOptions options;
  options.on_solved = [&](const Problem& whole, Solution solution, Protocol) {
    *result = work_of(make_plan(whole, std::move(solution), "distts").stats);
    return 0;
  };
  measure(state, [&] {
    const int code = runtime::run_children(
        state.range(2), problem.servers(), mesh_options, nullptr,
        [&](runtime::Mesh& mesh, const runtime::Cluster& cluster) {
          return runtime::run_node(mesh, cluster, make_draft(problem), options).code;
        });
    if (code != 0) throw std::runtime_error{"the cluster failed"};
    return *result;
  });
  munmap(result, sizeof(Work));
}

void pricing(State& state, bool dense) {
  const Problem problem = dense ? testing::random_table(testing::TableKind::kUniform, 500, 500, 1)
                                : generate({100, 1000, 0.9, 0.2, 0, 1});
  const Pricer pricer{*problem.network};
  const std::vector<Cost> prices(problem.servers());
  std::size_t arcs = 0;
  for (const Request& request : problem.requests)
    arcs += problem.network->members(request.replicas).size();
  for ([[maybe_unused]] auto iteration : state) {
    for (const Request& request : problem.requests)
      benchmark::DoNotOptimize(pricer.least(request, prices.data()));
  }
  state.counters["arcs/s"] = Counter{static_cast<double>(arcs), Counter::kIsIterationInvariantRate};
}

void by_solver_time(benchmark::internal::Benchmark* benchmark) {
  benchmark->UseManualTime()->Unit(benchmark::kMillisecond);
}

BENCHMARK(simplex)
    ->ArgNames({"servers", "load", "contents"})
    ->ArgsProduct({{20, 50, 100}, {60, 95}, {66, 1000}})
    ->Args({100, 90, 10'000})
    ->Apply(by_solver_time);
BENCHMARK_CAPTURE(simulator, distts, Protocol::kDistTs)
    ->ArgNames({"servers", "load"})
    ->ArgsProduct({{10, 20, 50}, {60, 95}})
    ->Apply(by_solver_time);
BENCHMARK_CAPTURE(on_caf, batched, Algorithm::kBatched)
    ->ArgNames({"servers", "load", "threads", "contents"})
    ->Args({100, 90, 1, 10'000})
    ->Apply(by_solver_time);
BENCHMARK_CAPTURE(on_caf, distts, Algorithm::kDistTs)
    ->ArgNames({"servers", "load", "threads", "contents"})
    ->ArgsProduct({{10, 20, 50}, {60, 95}, {1, 2}, {66, 2000}})
    ->ArgsProduct({{100}, {90}, {1, 2}, {10'000}})
    ->Apply(by_solver_time);
BENCHMARK(distts_in_processes)
    ->ArgNames({"servers", "load", "processes", "bundled", "contents"})
    ->ArgsProduct({{50}, {95}, {2, 4, 8}, {0, 1}, {66}})
    ->ArgsProduct({{50}, {95}, {2, 4, 8}, {1}, {2000}})
    ->Apply(by_solver_time);
BENCHMARK_CAPTURE(simulator, auction, Protocol::kAuction)
    ->ArgNames({"servers", "load"})
    ->ArgsProduct({{20, 50}, {60, 95}})
    ->Apply(by_solver_time);
BENCHMARK_CAPTURE(pricing, cdn, false)->Unit(benchmark::kMicrosecond);
BENCHMARK_CAPTURE(pricing, dense, true)->Unit(benchmark::kMicrosecond);

}  // namespace
}  // namespace dts::bench
