// From a problem and the name of an algorithm to a certified plan, in one process.
#pragma once

#include <optional>
#include <string>

#include "actors/sim/simulator.hpp"
#include "model/io/plan/plan_reader.hpp"
#include "model/plan.hpp"
#include "model/solvers/sequential.hpp"

namespace dts {

enum class Algorithm { kAuto, kDistTs, kBatched, kAuction, kDistInit, kSimplex, kMcm, kNorthwest };

/// In the order of the enum.
const std::vector<std::string>& algorithm_names();

/// Nothing for a sequential algorithm, and for `auto`.
std::optional<Protocol> protocol_of(Algorithm algorithm);

struct SolveOptions {
  Algorithm algorithm = Algorithm::kAuto;
  FirstPlan start = FirstPlan::kGreedy;
  Settings settings = {};
  Control control = {};
  unsigned threads = 0;  ///< 0 for as many as pay.
  std::optional<sim::Delays> simulate = {};
  std::uint64_t seed = 1;
  Tracer tracer = {};
};

Plan solve(const Problem& problem, const SolveOptions& options);

struct Verdict {
  std::vector<std::string> violations;  ///< The first few. Empty if the routes are valid.
  std::size_t violation_count = 0;
  Objective objective;
  Objective best;  ///< Only of valid routes.
  bool wastes_reserves = false;

  bool valid() const { return violation_count == 0; }
  bool is_best() const { return valid() && objective == best && !wastes_reserves; }
};

/// Routes that are best are proved so without any solver. Otherwise one says what could be saved.
Verdict verify(const Problem& problem, const io::ClaimedRoutes& claimed);

}  // namespace dts
