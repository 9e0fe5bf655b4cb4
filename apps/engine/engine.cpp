#include "apps/engine/engine.hpp"

#include <algorithm>
#include <thread>

#include "actors/runtime/typed/threads.hpp"
#include "model/certificate.hpp"
#include "model/reserves.hpp"

namespace dts {
namespace {

Algorithm resolve(const Problem& problem, const SolveOptions& options) {
  if (options.algorithm != Algorithm::kAuto) return options.algorithm;
  if (choose_protocol(problem.catalog.cdn, problem.servers() * layers_of(problem.headroom),
                      problem.requests.size(), 1) == Protocol::kDistTs) {
    return Algorithm::kDistTs;
  }
  return options.simulate || options.tracer ? Algorithm::kBatched : Algorithm::kSimplex;
}

/// Starting a thread and passing work to it pay only in a long run. More than two were not
/// measured.
unsigned actor_threads(const Problem& problem, const SolveOptions& options) {
  constexpr std::size_t kLeastServers = 61;
  constexpr std::size_t kLeastRequests = 50'000;
  if (options.threads != 0) return options.threads;
  const bool is_long =
      problem.servers() >= kLeastServers || problem.requests.size() >= kLeastRequests;
  return is_long && std::thread::hardware_concurrency() > 1 ? 2 : 1;
}

unsigned plain_threads(const SolveOptions& options) {
  return options.threads != 0 ? options.threads : std::max(1U, std::thread::hardware_concurrency());
}

Solution run(const Problem& problem, Algorithm algorithm, const SolveOptions& options) {
  if (const auto protocol = protocol_of(algorithm)) {
    Settings settings = options.settings;
    settings.protocol = *protocol;
    settings.stop_at_feasible = options.control.stop_at_feasible;
    if (!options.simulate) {
      return runtime::solve_on_threads(problem, settings, actor_threads(problem, options),
                                       options.control, options.tracer);
    }
    return sim::simulate(problem, settings, {*options.simulate, options.seed, true, options.tracer},
                         options.control);
  }
  if (algorithm == Algorithm::kMcm) return solve_heuristic(problem, FirstPlan::kMinimumCost);
  if (algorithm == Algorithm::kNorthwest) return solve_heuristic(problem, FirstPlan::kNorthwest);
  return solve_simplex(problem, options.start, options.control, plain_threads(options));
}

/// How long DistTS takes depends on how tight the capacities are, which only a run can tell. So
/// `auto` gives it a fifth of a second, and then drops its work and has the simplex start afresh.
Plan try_distts(const Problem& problem, SolveOptions options) {
  constexpr double kSecondsToTry = 0.2;
  const Stopwatch watch;
  const Control control = options.control;
  options.algorithm = Algorithm::kDistTs;
  options.control.time_limit = std::min(control.time_limit.value_or(kSecondsToTry), kSecondsToTry);
  Plan plan = solve(problem, options);
  if (plan.status != Status::kStopped || control.must_stop(watch)) return plan;
  const double spent = watch.seconds();
  options.algorithm = Algorithm::kSimplex;
  options.control = control;
  if (control.time_limit) *options.control.time_limit -= spent;
  plan = solve(problem, options);
  plan.stats.seconds += spent;
  return plan;
}

/// The steps make the problem five times as large, and mostly no reserve is needed.
std::optional<Plan> solve_without_reserves(Problem problem, const SolveOptions& options) {
  Total capacity = 0;
  std::vector<ServerId> reserved;
  for (ServerId s{0}; s < problem.servers(); ++s) {
    const Amount reserve = reserve_of(problem, s);
    if (reserve.positive()) reserved.push_back(s);
    capacity += (problem.capacities[s] -= reserve).units;
  }
  if (capacity < problem.total_demand()) return std::nullopt;
  problem.headroom = {};
  Plan plan = solve(problem, options);
  if (std::any_of(reserved.begin(), reserved.end(), [&](ServerId s) { return plan.scarce(s); }))
    return std::nullopt;
  return plan;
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
  if (options.algorithm == Algorithm::kAuto && algorithm == Algorithm::kDistTs &&
      !options.simulate && !options.tracer)
    return try_distts(problem, options);
  const std::string& name = algorithm_names()[static_cast<std::size_t>(algorithm)];
  if (problem.headroom.digits == 0)
    return make_plan(problem, run(problem, algorithm, options), name, plain_threads(options));
  const Stopwatch watch;
  const bool exact = algorithm != Algorithm::kDistInit && algorithm != Algorithm::kMcm &&
                     algorithm != Algorithm::kNorthwest;
  if (exact && !options.tracer && !options.simulate && !options.control.time_limit) {
    if (auto plan = solve_without_reserves(problem, options)) return std::move(*plan);
  }
  Solution solution = run(with_steps(problem), algorithm, options);
  solution.stats.seconds = watch.seconds();
  return make_plan(problem, std::move(solution), name, plain_threads(options));
}

Verdict verify(const Problem& problem, const io::ClaimedRoutes& claimed) {
  Audit audit = audit_routes(problem, claimed.routes);
  for (const std::string& violation : claimed.violations) audit.add_violation(violation);
  Verdict verdict{audit.violations, audit.violation_count, audit.objective, audit.objective};
  if (audit.valid() && !certify(problem, claimed.routes, audit)) {
    const Plan best = solve(problem, {.algorithm = Algorithm::kSimplex});
    verdict.best = best.objective;
    verdict.wastes_reserves =
        weighted_reserve_use(problem, audit.loads) > weighted_reserve_use(problem, best.loads);
  }
  return verdict;
}

}  // namespace dts
