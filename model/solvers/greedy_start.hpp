// The default start of the simplex.
//
// With many requests to a server, a sample of them has nearly the same prices. So the sample is
// solved first, in the same way. Under its prices most requests have one clear choice, and take it.
// The close calls are placed last, and their arcs are the first working set.
#pragma once

#include <span>

#include "model/solvers/simplex.hpp"
#include "model/solvers/table.hpp"

namespace dts {

/// One request of each few, drawn in proportion to its demand, stands for them all.
std::vector<Request> draw_sample(std::span<const Request> requests, std::size_t stride,
                                 std::uint64_t seed);

/// `prices` may be empty. Otherwise they take the place of the sample's.
Simplex greedy_start(const Table& table, std::span<const Cost> prices = {},
                     const Effort& effort = {});

/// Places first the requests that have the most to lose. The table must be full.
Simplex start_by_scale(const Table& table);

}  // namespace dts
