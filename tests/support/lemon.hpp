// LEMON as an independent judge and rival. Only tests and benchmarks link it.
#pragma once

#include "model/problem.hpp"

namespace dts::testing {

enum class LemonSolver { kNetworkSimplex, kCostScaling };

struct LemonResult {
  Objective objective;
  double seconds = 0;  ///< Of the solver alone. Building LEMON's graph is not counted.
};

/// The most demand served, then the least cost. LEMON gets 64-bit integers and only real arcs,
/// unless it finds those infeasible. Then a maximum flow tells it how much must stay unmet.
LemonResult solve_with_lemon(const Problem& problem,
                             LemonSolver solver = LemonSolver::kNetworkSimplex);

struct ReservedOptimum {
  Objective objective;
  Total reserve_use = 0;  ///< Each quarter of a reserve counts times its number.
};

/// The same under the problem's headroom, with each quarter of a reserve as a parallel arc.
ReservedOptimum solve_reserves_with_lemon(const Problem& problem);

}  // namespace dts::testing
