// The start of the simplex in which each request has only what its cheapest server can give.
//
// The tree then grows from many small pieces, so most cycles are short. That beats bids where
// they would have far to travel.
#pragma once

#include "model/solvers/simplex.hpp"
#include "model/solvers/table.hpp"

namespace dts {

/// Whether the graph is longer than a square mesh of its size, as a band or a row of periods is, or
/// falls into many pieces. The network must be listed.
bool is_thin(const Table& table);

/// Whether capacity and demand are over 5% apart. Then the pieces mostly stay small.
bool is_lopsided(const Table& table);

Simplex empty_start(const Table& table);

}  // namespace dts
