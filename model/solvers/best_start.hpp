// Chooses the start of the simplex by the shape of the problem.
#pragma once

#include "model/solvers/simplex.hpp"
#include "model/solvers/table.hpp"

namespace dts {

inline constexpr std::size_t kLeastSideToBid = 290;
inline constexpr std::size_t kLeastSideForScales = 150;

Simplex best_start(const Table& table, std::span<const Cost> prices, const Control& control,
                   const Effort& effort);

}  // namespace dts
