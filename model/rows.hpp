// The certificate's passes over the costs of a request. They are plain loops, which the compiler
// vectorises, so that no code is shared with the solvers.
#pragma once

#include <span>

#include "model/network.hpp"

namespace dts {

/// The request's costs by server, if every server holds it. Otherwise empty.
std::span<const Cost> full_row(const Network& network, const Request& request);

/// The least of M and each cost plus price, over the servers that hold the request's content.
Cost least_offer(const Network& network, const Request& request, const Cost* prices);

/// Raises each price to at least `worth` - row[s].
void raise_prices(std::span<const Cost> row, Cost worth, Cost* prices);

/// The first s with the least minuends[s] - subtrahends[s].
std::size_t least_difference(std::span<const Cost> minuends, const Cost* subtrahends);

}  // namespace dts
