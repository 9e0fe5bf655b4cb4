// The start of the simplex with all demand unmet.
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

Simplex empty_start(const Table& table);

}  // namespace dts
