// The sequential methods, each from a problem to a solution.
#pragma once

#include "model/problem.hpp"
#include "model/solution.hpp"

namespace dts {

enum class FirstPlan { kGreedy, kMinimumCost, kNorthwest };

Solution solve_simplex(const Problem& problem, FirstPlan start = FirstPlan::kGreedy,
                       const Control& control = {}, unsigned threads = 1);

/// The start alone.
Solution solve_heuristic(const Problem& problem, FirstPlan start);

}  // namespace dts
