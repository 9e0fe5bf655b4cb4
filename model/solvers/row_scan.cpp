#include "model/solvers/row_scan.hpp"

#include <algorithm>

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "model/solvers/row_scan.cpp"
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

}  // namespace dts::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dts {

HWY_EXPORT(least_sum);
HWY_EXPORT(find_sum);
HWY_EXPORT(sums_below);

Cost least_sum(const Cost* costs, const Cost* prices, std::size_t count) {
  return Cost{HWY_DYNAMIC_DISPATCH(least_sum)(&costs->units, &prices->units, count)};
}

std::size_t find_sum(const Cost* costs, const Cost* prices, std::size_t count, Cost wanted) {
  return HWY_DYNAMIC_DISPATCH(find_sum)(&costs->units, &prices->units, count, wanted.units);
}

std::size_t sums_below(const Cost* costs, const Cost* prices, std::size_t count, Cost bound,
                       std::uint32_t* found) {
  return HWY_DYNAMIC_DISPATCH(sums_below)(&costs->units, &prices->units, count, bound.units, found);
}

}  // namespace dts
#endif
