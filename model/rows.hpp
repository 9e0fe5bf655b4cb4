// The certificate's passes over a full row of costs. They are plain loops, which the compiler
// vectorises, so that no code is shared with the solvers.
#pragma once

#include <span>

#include "model/network.hpp"

namespace dts {

/// The request's costs by server, if every server holds it. Otherwise empty.
std::span<const Cost> full_row(const Network& network, const Request& request);

/// The least of `bound` and all row[s] + prices[s].
Cost least_offer(std::span<const Cost> row, const Cost* prices, Cost bound);

/// Raises each price to at least `worth` - row[s].
void raise_prices(std::span<const Cost> row, Cost worth, Cost* prices);

/// The first s with the least minuends[s] - subtrahends[s].
std::size_t least_difference(std::span<const Cost> minuends, const Cost* subtrahends);

}  // namespace dts
