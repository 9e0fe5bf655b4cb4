// Tells whether some requests or servers have costs that are orders of magnitude above the others'.
// No one ε suits bids then, and the simplex should settle the largest first.
#pragma once

#include "model/solvers/pricer.hpp"
#include "model/solvers/table.hpp"

namespace dts {

/// How much dearer than its cheapest arc the request's twelfth cheapest is, or its last.
Cost scale_of(const Request& request, Pricer& pricer, const Cost* prices);

/// Both look at a sample. The table must be full.
bool requests_differ_in_scale(const Table& table);
bool servers_differ_in_scale(const Table& table);

}  // namespace dts
