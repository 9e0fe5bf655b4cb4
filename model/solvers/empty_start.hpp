// The start of the simplex in which each request has only what its cheapest server can give.
//
// The tree then grows from many small pieces, so most cycles are short. That beats bids where
// they would have far to travel.
#pragma once

#include <optional>

#include "model/solvers/requests_by_server.hpp"
#include "model/solvers/simplex.hpp"
#include "model/solvers/table.hpp"

namespace dts {

Simplex empty_start(const Table& table);

/// Whether the graph is longer than a square mesh of its size, as a band or a row of periods is, or
/// falls into many pieces. Hubs do not count.
bool is_thin(const Table& table, const RequestsByServer& by_server);

/// Nothing if the shape of the problem does not suit it, or if its pivots turn out to take too
/// long. The network must be listed.
std::optional<Simplex> try_empty_start(const Table& table, const Effort& effort);

}  // namespace dts
