#include "model/solvers/row_scan.hpp"

#include <algorithm>

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "row_scan.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace dts::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Units = std::int64_t;

Units least_sum(const Units* costs, const Units* prices, std::size_t count) {
  const hn::ScalableTag<Units> d;
  const std::size_t lanes = hn::Lanes(d);
  const auto sum = [&](std::size_t i) {
    return hn::Add(hn::LoadU(d, costs + i), hn::LoadU(d, prices + i));
  };
  if (count < 2 * lanes) {
    Units least = INT64_MAX;
    for (std::size_t i = 0; i < count; ++i) least = std::min(least, costs[i] + prices[i]);
    return least;
  }
  // Starting with the row's end covers what is left over, since an overlap does no harm.
  auto even = sum(count - 2 * lanes);
  auto odd = sum(count - lanes);
  for (std::size_t i = 0; i + 2 * lanes < count; i += 2 * lanes) {
    even = hn::Min(even, sum(i));
    odd = hn::Min(odd, sum(i + lanes));
  }
  return hn::GetLane(hn::MinOfLanes(d, hn::Min(even, odd)));
}

void least_two_sums(const Units* costs, const Units* prices, std::size_t count, Units* results) {
  const hn::CappedTag<Units, 8> d;
  const std::size_t lanes = hn::Lanes(d);
  auto firsts = hn::Set(d, INT64_MAX);
  auto seconds = firsts;
  std::size_t i = 0;
  for (; i + lanes <= count; i += lanes) {
    const auto sum = hn::Add(hn::LoadU(d, costs + i), hn::LoadU(d, prices + i));
    seconds = hn::Min(seconds, hn::Max(firsts, sum));
    firsts = hn::Min(firsts, sum);
  }
  HWY_ALIGN std::array<Units, 8> leaders{};
  hn::Store(firsts, d, leaders.data());
  Units first = INT64_MAX;
  Units second = hn::GetLane(hn::MinOfLanes(d, seconds));
  const auto add = [&](Units sum) {
    second = std::min(second, std::max(first, sum));
    first = std::min(first, sum);
  };
  for (std::size_t lane = 0; lane < lanes; ++lane) add(leaders[lane]);
  for (; i < count; ++i) add(costs[i] + prices[i]);
  results[0] = first;
  results[1] = second;
}

std::size_t find_sum(const Units* costs, const Units* prices, std::size_t count, Units wanted) {
  const hn::ScalableTag<Units> d;
  const std::size_t lanes = hn::Lanes(d);
  std::size_t i = 0;
  for (; i + lanes <= count; i += lanes) {
    const auto sum = hn::Add(hn::LoadU(d, costs + i), hn::LoadU(d, prices + i));
    const std::intptr_t lane = hn::FindFirstTrue(d, hn::Eq(sum, hn::Set(d, wanted)));
    if (lane >= 0) return i + lane;
  }
  while (i < count && costs[i] + prices[i] != wanted) ++i;
  return i;
}

std::size_t sums_below(const Units* costs, const Units* prices, std::size_t count, Units bound,
                       std::uint32_t* found) {
  const hn::ScalableTag<Units> d;
  const std::size_t lanes = hn::Lanes(d);
  const auto limit = hn::Set(d, bound);
  std::size_t hits = 0;
  std::size_t i = 0;
  for (; i + 64 <= count; i += 64) {
    std::uint64_t below = 0;
    for (std::size_t lane = 0; lane < 64; lane += lanes) {
      const auto sum = hn::Add(hn::LoadU(d, costs + i + lane), hn::LoadU(d, prices + i + lane));
      std::uint64_t bits = 0;
      hn::StoreMaskBits(d, hn::Lt(sum, limit), reinterpret_cast<std::uint8_t*>(&bits));
      below |= bits << lane;
    }
    for (; below != 0; below &= below - 1) {
      found[hits++] = static_cast<std::uint32_t>(i + hwy::Num0BitsBelowLS1Bit_Nonzero64(below));
    }
  }
  for (; i < count; ++i) {
    found[hits] = static_cast<std::uint32_t>(i);
    hits += costs[i] + prices[i] < bound ? 1 : 0;
  }
  return hits;
}

void raise_to_offers(Units* prices, const Units* costs, std::size_t count, Units worth) {
  const hn::ScalableTag<Units> d;
  const std::size_t lanes = hn::Lanes(d);
  std::size_t i = 0;
  for (; i + lanes <= count; i += lanes) {
    const auto floor = hn::Sub(hn::Set(d, worth), hn::LoadU(d, costs + i));
    hn::StoreU(hn::Max(hn::LoadU(d, prices + i), floor), d, prices + i);
  }
  for (; i < count; ++i) prices[i] = std::max(prices[i], worth - costs[i]);
}

/// Takes the least sum of each of 24 classes of columns, and ranks those.
void least_and_bound(const Units* costs, const Units* prices, std::size_t count, std::size_t wanted,
                     Units* results) {
  constexpr std::size_t kClasses = 24;
  const hn::CappedTag<Units, 8> d;
  const std::size_t lanes = hn::Lanes(d);
  HWY_ALIGN std::array<Units, kClasses> minima;
  minima.fill(INT64_MAX);
  std::size_t i = 0;
  for (; i + kClasses <= count; i += kClasses) {
    HWY_UNROLL(6)
    for (std::size_t j = 0; j < kClasses; j += lanes) {
      const auto sum = hn::Add(hn::LoadU(d, costs + i + j), hn::LoadU(d, prices + i + j));
      hn::Store(hn::Min(hn::Load(d, &minima[j]), sum), d, &minima[j]);
    }
  }
  for (std::size_t j = 0; i + j < count; ++j)
    minima[j] = std::min(minima[j], costs[i + j] + prices[i + j]);
  auto least = hn::Set(d, INT64_MAX);
  auto bound = hn::Set(d, INT64_MIN);
  for (std::size_t j = 0; j < kClasses; j += lanes) {
    const auto own = hn::Load(d, &minima[j]);
    auto rank = hn::Zero(d);
    for (const Units other : minima)
      rank = hn::Sub(rank, hn::VecFromMask(d, hn::Lt(hn::Set(d, other), own)));
    least = hn::Min(least, own);
    bound = hn::IfThenElse(hn::Lt(rank, hn::Set(d, static_cast<Units>(wanted))),
                           hn::Max(bound, own), bound);
  }
  results[0] = hn::GetLane(hn::MinOfLanes(d, least));
  results[1] = hn::GetLane(hn::MaxOfLanes(d, bound));
}

std::size_t sift_row(const SiftedRow& row, const Units* prices, std::size_t count, Units* gaps,
                     Units* ids, std::uint32_t* found) {
  const hn::CappedTag<Units, 8> d;
  const Units* costs = &row.costs->units;
  const Cost* next = row.next;
  const auto limit = hn::Set(d, row.bound.units + 1);
  const auto worth = hn::Set(d, row.worth.units);
  const auto id = hn::Set(d, row.id);
  std::size_t hits = 0;
  for (std::size_t start = 0; start < count; start += 64) {
    const std::size_t i = std::min(start, count - 64);  // An overlap does the gaps no harm.
    std::uint64_t below = 0;
    HWY_UNROLL(16)
    for (std::size_t lane = 0; lane < 64; lane += hn::Lanes(d)) {
      const std::size_t at = i + lane;
      if (lane % 8 == 0) __builtin_prefetch(next + at, 0, 2);
      const auto sum = hn::Add(hn::LoadU(d, costs + at), hn::LoadU(d, prices + at));
      std::uint8_t bits = 0;
      hn::StoreMaskBits(d, hn::Lt(sum, limit), &bits);
      below |= std::uint64_t{bits} << lane;
      const auto gap = hn::Sub(sum, worth);
      const auto old = hn::LoadU(d, gaps + at);
      const auto is_nearer = hn::Lt(gap, old);
      hn::StoreU(hn::IfThenElse(is_nearer, gap, old), d, gaps + at);
      hn::StoreU(hn::IfThenElse(is_nearer, id, hn::LoadU(d, ids + at)), d, ids + at);
    }
    for (below >>= start - i; below != 0; below &= below - 1)
      found[hits++] = static_cast<std::uint32_t>(start + hwy::Num0BitsBelowLS1Bit_Nonzero64(below));
  }
  return hits;
}

void add_to_chosen(Units* prices, const std::uint64_t* chosen, std::size_t words, Units change) {
  const hn::CappedTag<Units, 8> d;
  const auto step = hn::Set(d, change);
  for (std::size_t word = 0; word < words; ++word, prices += 64) {
    const std::uint64_t all = chosen[word];
    if (all == 0) continue;
    HWY_UNROLL(8)
    for (std::size_t lane = 0; lane < 64; lane += hn::Lanes(d)) {
      const std::uint64_t bits = all >> lane;
      const auto mask = hn::LoadMaskBits(d, reinterpret_cast<const std::uint8_t*>(&bits));
      const auto old = hn::LoadU(d, prices + lane);
      hn::StoreU(hn::IfThenElse(mask, hn::Add(old, step), old), d, prices + lane);
    }
  }
}

void coarsen_costs(const Units* costs, std::size_t count, Coarsening scale, std::uint32_t* cells) {
  const hn::CappedTag<Units, 8> d;
  const hn::RebindToUnsigned<decltype(d)> wide;
  const hn::Rebind<std::uint32_t, decltype(d)> narrow;
  const auto ceiling = hn::Set(d, kCoarseCeiling >> scale.id_bits);
  const auto floor = hn::Set(d, -(kCoarseCeiling / 2 >> scale.id_bits));
  const auto first_ids = hn::Iota(narrow, 0);
  for (std::size_t next = 0; next < count; next += hn::Lanes(d)) {
    const std::size_t i = std::min(next, count - hn::Lanes(d));
    const auto offset = hn::Sub(hn::LoadU(d, costs + i), hn::Set(d, scale.base.units));
    const auto fitted = hn::Clamp(hn::ShiftRightSame(offset, scale.dropped_bits), floor, ceiling);
    const auto leading = hn::TruncateTo(narrow, hn::BitCast(wide, fitted));
    const auto ids = hn::Add(first_ids, hn::Set(narrow, static_cast<std::uint32_t>(i)));
    hn::StoreU(hn::Or(hn::ShiftLeftSame(leading, scale.id_bits), ids), narrow, cells + i);
  }
}

void coarsen_prices(const Units* prices, std::size_t count, Coarsening scale,
                    std::uint32_t* coarse) {
  const hn::CappedTag<Units, 8> d;
  const hn::RebindToUnsigned<decltype(d)> wide;
  const hn::Rebind<std::uint32_t, decltype(d)> narrow;
  const auto half_m = hn::Set(d, kUnmetCost.units / 2);
  const auto shrink = hn::Set(
      d, Units{kCoarseCeiling / 2 >> scale.id_bits} - (kUnmetCost.units >> scale.dropped_bits));
  for (std::size_t i = 0; i < count; i += hn::Lanes(d)) {
    const auto price = hn::LoadU(d, prices + i);
    const auto shifted = hn::ShiftRightSame(price, scale.dropped_bits);
    const auto fitted = hn::IfThenElse(hn::Gt(price, half_m), hn::Add(shifted, shrink), shifted);
    const auto leading = hn::TruncateTo(narrow, hn::BitCast(wide, fitted));
    hn::StoreU(hn::ShiftLeftSame(leading, scale.id_bits), narrow, coarse + i);
  }
}

void least_of_four_rows(const std::int32_t* cells, const std::int32_t* prices, std::size_t stride,
                        int id_bits, std::uint32_t* ids) {
  const hn::CappedTag<std::int32_t, 16> d;
  const hn::RebindToUnsigned<decltype(d)> wrapping;
  const auto sum = [&](std::size_t row, std::size_t i) {
    return hn::BitCast(d, hn::Add(hn::BitCast(wrapping, hn::LoadU(d, cells + row * stride + i)),
                                  hn::BitCast(wrapping, hn::LoadU(d, prices + i))));
  };
  auto first = hn::Set(d, INT32_MAX);
  auto second = first;
  auto third = first;
  auto fourth = first;
  for (std::size_t i = 0; i < stride; i += hn::Lanes(d)) {
    first = hn::Min(first, sum(0, i));
    second = hn::Min(second, sum(1, i));
    third = hn::Min(third, sum(2, i));
    fourth = hn::Min(fourth, sum(3, i));
  }
  const std::int32_t id_mask = (1 << id_bits) - 1;
  ids[0] = hn::GetLane(hn::MinOfLanes(d, first)) & id_mask;
  ids[1] = hn::GetLane(hn::MinOfLanes(d, second)) & id_mask;
  ids[2] = hn::GetLane(hn::MinOfLanes(d, third)) & id_mask;
  ids[3] = hn::GetLane(hn::MinOfLanes(d, fourth)) & id_mask;
}

}  // namespace dts::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dts {

HWY_EXPORT(least_sum);
HWY_EXPORT(least_two_sums);
HWY_EXPORT(find_sum);
HWY_EXPORT(sums_below);
HWY_EXPORT(raise_to_offers);
HWY_EXPORT(least_and_bound);
HWY_EXPORT(sift_row);
HWY_EXPORT(add_to_chosen);
HWY_EXPORT(coarsen_costs);
HWY_EXPORT(coarsen_prices);
HWY_EXPORT(least_of_four_rows);

Cost least_sum(const Cost* costs, const Cost* prices, std::size_t count) {
  return Cost{HWY_DYNAMIC_DISPATCH(least_sum)(&costs->units, &prices->units, count)};
}

std::pair<Cost, Cost> least_two_sums(const Cost* costs, const Cost* prices, std::size_t count) {
  std::array<std::int64_t, 2> both{};
  HWY_DYNAMIC_DISPATCH(least_two_sums)(&costs->units, &prices->units, count, both.data());
  return {Cost{both[0]}, Cost{both[1]}};
}

std::size_t find_sum(const Cost* costs, const Cost* prices, std::size_t count, Cost wanted) {
  return HWY_DYNAMIC_DISPATCH(find_sum)(&costs->units, &prices->units, count, wanted.units);
}

std::size_t sums_below(const Cost* costs, const Cost* prices, std::size_t count, Cost bound,
                       std::uint32_t* found) {
  return HWY_DYNAMIC_DISPATCH(sums_below)(&costs->units, &prices->units, count, bound.units, found);
}

void raise_to_offers(Cost* prices, const Cost* costs, std::size_t count, Cost worth) {
  HWY_DYNAMIC_DISPATCH(raise_to_offers)(&prices->units, &costs->units, count, worth.units);
}

std::pair<Cost, Cost> least_and_bound(const Cost* costs, const Cost* prices, std::size_t count,
                                      std::size_t wanted) {
  std::array<std::int64_t, 2> both{};
  HWY_DYNAMIC_DISPATCH(least_and_bound)(&costs->units, &prices->units, count, wanted, both.data());
  return {Cost{both[0]}, Cost{both[1]}};
}

std::size_t sift_row(const SiftedRow& row, std::span<const Cost> prices, Cost* gaps,
                     std::int64_t* ids, std::uint32_t* found) {
  return HWY_DYNAMIC_DISPATCH(sift_row)(row, &prices[0].units, prices.size(), &gaps->units, ids,
                                        found);
}

void add_to_chosen(Cost* prices, const std::uint64_t* chosen, std::size_t words, Cost change) {
  HWY_DYNAMIC_DISPATCH(add_to_chosen)(&prices->units, chosen, words, change.units);
}

void coarsen_costs(const Cost* costs, std::size_t count, const Coarsening& scale,
                   std::int32_t* cells) {
  auto* bits = reinterpret_cast<std::uint32_t*>(cells);
  HWY_DYNAMIC_DISPATCH(coarsen_costs)(&costs->units, count, scale, bits);
}

void coarsen_prices(const Cost* prices, std::size_t count, const Coarsening& scale,
                    std::int32_t* coarse) {
  auto* bits = reinterpret_cast<std::uint32_t*>(coarse);
  HWY_DYNAMIC_DISPATCH(coarsen_prices)(&prices->units, count, scale, bits);
}

std::array<std::uint32_t, 4> least_of_four_rows(const std::int32_t* cells,
                                                const std::int32_t* prices, std::size_t stride,
                                                const Coarsening& scale) {
  std::array<std::uint32_t, 4> ids{};
  HWY_DYNAMIC_DISPATCH(least_of_four_rows)(cells, prices, stride, scale.id_bits, ids.data());
  return ids;
}

}  // namespace dts
#endif
