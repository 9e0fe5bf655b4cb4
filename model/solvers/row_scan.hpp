// Vectorised passes over a full row of costs or prices. The instruction set is chosen at run time.
#pragma once

#include <array>
#include <span>
#include <utility>

#include "model/types.hpp"

namespace dts {

/// The least costs[i] + prices[i]. A price may be at most 2^62 - 1.
Cost least_sum(const Cost* costs, const Cost* prices, std::size_t count);

/// The least and the next, which may be equal. `count` must be at least 2.
std::pair<Cost, Cost> least_two_sums(const Cost* costs, const Cost* prices, std::size_t count);

/// The first i with costs[i] + prices[i] == wanted, or else `count`.
std::size_t find_sum(const Cost* costs, const Cost* prices, std::size_t count, Cost wanted);

/// Writes, in rising order, each i with costs[i] + prices[i] < bound, and returns how many.
std::size_t sums_below(const Cost* costs, const Cost* prices, std::size_t count, Cost bound,
                       std::uint32_t* found);

/// Raises each price to at least `worth` - costs[i].
void raise_to_offers(Cost* prices, const Cost* costs, std::size_t count, Cost worth);

/// The least costs[i] + prices[i], and a bound that at least `wanted` sums do not pass, and mostly
/// few more. `wanted` is at most 24.
std::pair<Cost, Cost> least_and_bound(const Cost* costs, const Cost* prices, std::size_t count,
                                      std::size_t wanted);

struct SiftedRow {
  const Cost* costs;
  const Cost* next;  ///< Which is fetched meanwhile.
  Cost bound;
  Cost worth;
  std::int64_t id;
};

/// Like `sums_below`, with the bound included. Where a sum less the row's worth is below gaps[i],
/// it also becomes gaps[i], and the row's id becomes ids[i].
std::size_t sift_row(const SiftedRow& row, std::span<const Cost> prices, Cost* gaps,
                     std::int64_t* ids, std::uint32_t* found);

/// Adds `change` to each of 64 · `words` prices whose bit is set.
void add_to_chosen(Cost* prices, const std::uint64_t* chosen, std::size_t words, Cost change);

/// How a cost becomes 32 bits: (cost - base) >> dropped_bits, above `id_bits` for its server.
struct Coarsening {
  Cost base;
  int dropped_bits = 0;
  int id_bits = 0;
};

/// What a missing route becomes, and any cost too large to fit.
inline constexpr std::int32_t kCoarseCeiling = 1 << 30;

/// `count` must be at least 8.
void coarsen_costs(const Cost* costs, std::size_t count, const Coarsening& scale,
                   std::int32_t* cells);

/// `count` must be a multiple of 8. M shrinks to half the ceiling, and the rest may wrap round.
void coarsen_prices(const Cost* prices, std::size_t count, const Coarsening& scale,
                    std::int32_t* coarse);

/// For each row, the id in its least cell plus price. `stride` must be a multiple of 16.
std::array<std::uint32_t, 4> least_of_four_rows(const std::int32_t* cells,
                                                const std::int32_t* prices, std::size_t stride,
                                                const Coarsening& scale);

}  // namespace dts
