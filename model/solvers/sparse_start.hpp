// The start of the simplex where its tree is large, so that pivots are dear.
//
// Bids do the bulk of the work, but the last digits would take them as long as the first. So once
// a round changes few routes, the simplex gets about twice that round's time to finish. If it needs
// more, its work is dropped, and the bids go on.
#pragma once

#include "model/solvers/bidding.hpp"
#include "model/solvers/simplex.hpp"

namespace dts {

/// Whether the simplex is likely to finish in less time than another round would take.
bool is_nearly_done(const Round& round, const Table& table);

/// Goes on from a round, which may have been on other arcs. The result is optimal on this table's
/// arcs, unless the effort was stopped.
Simplex finish_bidding(Bidding& bidding, Round round, const Table& table, const Effort& effort);

/// `prices` may be empty.
Simplex sparse_start(const Table& table, std::span<const Cost> prices, const Effort& effort);

}  // namespace dts
