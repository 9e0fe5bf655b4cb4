// A sparse problem that falls into separate pieces, as regions without a route between them do.
//
// Each piece has a small tree, takes no more rounds of bids than it needs itself, and can have a
// thread of its own.
#pragma once

#include <functional>
#include <optional>

#include "model/solvers/table.hpp"

namespace dts {

using PieceSolver = std::function<Solution(const Problem&, const Control&)>;

/// Nothing unless the problem is listed and large, and no piece has most of its servers.
std::optional<Solution> solve_in_pieces(const Table& table, const Effort& effort,
                                        const PieceSolver& solve);

}  // namespace dts
