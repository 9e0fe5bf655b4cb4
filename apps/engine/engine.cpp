#include "apps/engine/engine.hpp"

#include <algorithm>
#include <thread>

#include "actors/runtime/typed/threads.hpp"
#include "model/certificate.hpp"

namespace dts {
namespace {

Algorithm resolve(const Problem& problem, const SolveOptions& options) {
  if (options.algorithm != Algorithm::kAuto) return options.algorithm;
  if (choose_protocol(problem.catalog.cdn, problem.requests.size()) == Protocol::kDistTs) {
    return Algorithm::kDistTs;
  }
  return options.simulate || options.tracer ? Algorithm::kBatched : Algorithm::kSimplex;
}

Solution run(const Problem& problem, Algorithm algorithm, const SolveOptions& options) {
  if (const auto protocol = protocol_of(algorithm)) {
    Settings settings = options.settings;
    settings.protocol = *protocol;
    settings.stop_at_feasible = options.control.stop_at_feasible;
    if (!options.simulate) {
      return runtime::solve_on_threads(problem, settings, options.actor_threads(), options.control,
                                       options.tracer);
    }
    return sim::simulate(problem, settings, {*options.simulate, options.seed, true, options.tracer},
                         options.control);
  }
  if (algorithm == Algorithm::kMcm) return solve_heuristic(problem, FirstPlan::kMinimumCost);
  if (algorithm == Algorithm::kNorthwest) return solve_heuristic(problem, FirstPlan::kNorthwest);
  const unsigned threads =
      options.threads != 0 ? options.threads : std::max(1U, std::thread::hardware_concurrency());
  return solve_simplex(problem, options.start, options.control, threads);
}

}  // namespace

const std::vector<std::string>& algorithm_names() {
  static const std::vector<std::string> kNames{"auto",     "distts",  "batched", "auction",
                                               "distinit", "simplex", "mcm",     "northwest"};
  return kNames;
}

std::optional<Protocol> protocol_of(Algorithm algorithm) {
  switch (algorithm) {
    case Algorithm::kDistTs:
      return Protocol::kDistTs;
    case Algorithm::kBatched:
      return Protocol::kBatched;
    case Algorithm::kAuction:
      return Protocol::kAuction;
    case Algorithm::kDistInit:
      return Protocol::kDistInit;
    default:
      return std::nullopt;
  }
}

Plan solve(const Problem& problem, const SolveOptions& options) {
  const Algorithm algorithm = resolve(problem, options);
  return make_plan(problem, run(problem, algorithm, options),
                   algorithm_names()[static_cast<std::size_t>(algorithm)]);
}

Verdict verify(const Problem& problem, const io::ClaimedRoutes& claimed) {
  Audit audit = audit_routes(problem, claimed.routes);
  for (const std::string& violation : claimed.violations) audit.add_violation(violation);
  Verdict verdict{audit.violations, audit.violation_count, audit.objective, audit.objective};
  if (audit.valid() && !certify(problem, claimed.routes, audit)) {
    verdict.best = solve(problem, {.algorithm = Algorithm::kSimplex}).objective;
  }
  return verdict;
}

}  // namespace dts
