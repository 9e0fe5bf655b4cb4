#include "apps/experiments/comparison.hpp"

#include "apps/engine/engine.hpp"

namespace dts::experiments {

Comparison compare(std::string name, const Problem& problem, unsigned threads) {
  constexpr std::uint64_t kDistInitRuns = 10;
  const auto run = [&](SolveOptions options) {
    options.settings.riders = false;  // The tables are the paper's.
    Plan plan = solve(problem, options);
    return Run{plan.objective, std::move(plan.stats)};
  };
  const auto simulated = [&](Algorithm algorithm, std::uint64_t seed) {
    return run({.algorithm = algorithm, .simulate = sim::Delays::kUniform, .seed = seed});
  };
  Comparison comparison{std::move(name),
                        &problem,
                        run({.algorithm = Algorithm::kMcm}).objective,
                        {},
                        run({.algorithm = Algorithm::kSimplex, .start = FirstPlan::kMinimumCost}),
                        simulated(Algorithm::kDistTs, 1),
                        simulated(Algorithm::kAuction, 1),
                        run({.algorithm = Algorithm::kDistTs, .threads = threads}).stats,
                        run({.algorithm = Algorithm::kAuction, .threads = threads}).stats};
  for (std::uint64_t seed = 1; seed <= kDistInitRuns; ++seed) {
    comparison.distinit.push_back(simulated(Algorithm::kDistInit, seed).objective);
  }
  return comparison;
}

}  // namespace dts::experiments
