// Vectorised passes over a full row of costs. The instruction set is chosen at run time.
#pragma once

#include "model/types.hpp"

namespace dts {

/// The least costs[i] + prices[i]. A price may be at most 2^62 - 1.
Cost least_sum(const Cost* costs, const Cost* prices, std::size_t count);

/// The first i with costs[i] + prices[i] == wanted, or else `count`.
std::size_t find_sum(const Cost* costs, const Cost* prices, std::size_t count, Cost wanted);

/// Writes, in rising order, each i with costs[i] + prices[i] < bound, and returns how many.
std::size_t sums_below(const Cost* costs, const Cost* prices, std::size_t count, Cost bound,
                       std::uint32_t* found);

}  // namespace dts
