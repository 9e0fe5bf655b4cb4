#include "model/solvers/coarse_table.hpp"

#include <algorithm>
#include <bit>

#include "model/random.hpp"

namespace dts {
namespace {

/// Fits the range of a few costs into 26 bits, ids included, which leaves room for prices many
/// times as large. Those far above the median are left out, so that they cannot blur the rest.
Coarsening choose_scale(const Network& network, std::span<const Request> requests) {
  constexpr int kRangeBits = 26;
  const auto id_bits = static_cast<int>(std::bit_width(network.servers - 1));
  Random random{1};
  std::array<Cost, 32> sample;
  auto* end = sample.begin();
  for (std::size_t i = 0; i < sample.size(); ++i) {
    *end = network.row(requests[random.below(requests.size())].site)[random.below(network.servers)];
    end += *end != kNoRoute ? 1 : 0;
  }
  if (end == sample.begin()) return {Cost{}, 0, id_bits};
  const Cost least = *std::min_element(sample.begin(), end);
  end = std::max(std::remove(sample.begin(), end, least), sample.begin() + 1);
  auto* median = sample.begin() + (end - sample.begin()) / 2;
  std::nth_element(sample.begin(), median, end);
  const std::int64_t usual = (*median - least).units;
  std::uint64_t gap = 0;
  for (const Cost cost : std::span{median, end}) {
    if ((cost - least).units / 16 <= usual)
      gap = std::max<std::uint64_t>(gap, (cost - least).units);
  }
  return {least, std::max(0, static_cast<int>(std::bit_width(gap)) + id_bits - kRangeBits),
          id_bits};
}

}  // namespace

CoarseTable::CoarseTable(const Network& network, std::span<const Request> requests)
    : stride_(round_up(network.servers, 16)),
      scale_(choose_scale(network, requests)),
      cells_(round_up(requests.size(), 4) * stride_, kCoarseCeiling),
      prices_(stride_) {
  for (std::size_t r = 0; r < requests.size(); ++r)
    coarsen_costs(network.row(requests[r].site), network.servers, scale_, &cells_[r * stride_]);
}

}  // namespace dts
