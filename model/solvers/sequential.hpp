// The sequential methods, each from a problem to a solution.
#pragma once

#include "model/problem.hpp"
#include "model/solution.hpp"

namespace dts {

enum class FirstPlan { kGreedy, kMinimumCost, kNorthwest };

/// `prices`, by server, are those of a like problem, and only make the default start faster.
/// A large full table has no use for them, since a coarse copy gives it prices at little cost.
Solution solve_simplex(const Problem& problem, FirstPlan start = FirstPlan::kGreedy,
                       const Control& control = {}, unsigned threads = 1,
                       std::span<const Cost> prices = {});

/// The start alone.
Solution solve_heuristic(const Problem& problem, FirstPlan start);

}  // namespace dts
