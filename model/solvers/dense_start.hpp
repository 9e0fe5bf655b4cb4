// The start of the simplex on a large, full table, or on long lists of arcs.
//
// A coarse table, solved in the same way, gives prices. Under those, one pass picks a shortlist of
// arcs, and bids on it give better prices. When a pass finds few routes that the new prices would
// not take, the shortlist is solved exactly, and what is left for the simplex is mostly the proof.
// With many requests to a server, the first shortlist is good enough. Lists have no coarse
// table, and start from any prices that are given.
#pragma once

#include "model/solvers/simplex.hpp"
#include "model/solvers/table.hpp"

namespace dts {

inline constexpr std::size_t kLeastServersForShortlists = 64;

/// The table must have at least so many servers, and a request.
Simplex dense_start(const Table& table, std::span<const Cost> prices, const Effort& effort);

}  // namespace dts
