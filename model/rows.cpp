#include "model/rows.hpp"

#include <algorithm>
#include <array>

#include "model/for_each_processor.hpp"

namespace dts {
namespace {

/// One vector of minima would wait for itself at every step, so there are several.
DISTTS_FOR_EACH_PROCESSOR Cost least_in_row(std::span<const Cost> row, const Cost* prices) {
  constexpr std::size_t kParts = 4;
  const std::size_t part = row.size() / (8 * kParts) * 8;
  std::array<std::int64_t, kParts> least{};
  least.fill(kUnmetCost.units);
  for (std::size_t s = 0; s < part; ++s) {
    for (std::size_t i = 0; i < kParts; ++i)
      least[i] = std::min(least[i], row[i * part + s].units + prices[i * part + s].units);
  }
  std::int64_t all = *std::min_element(least.begin(), least.end());
  for (std::size_t s = kParts * part; s < row.size(); ++s)
    all = std::min(all, row[s].units + prices[s].units);
  return Cost{all};
}

}  // namespace

std::span<const Cost> full_row(const Network& network, const Request& request) {
  const bool is_full =
      !network.listed && network.members(request.replicas).size() == network.servers;
  return {is_full ? network.row(request.site) : nullptr, is_full ? network.servers : 0};
}

Cost least_offer(const Network& network, const Request& request, const Cost* prices) {
  if (const auto row = full_row(network, request); !row.empty()) return least_in_row(row, prices);
  const auto holders = network.members(request.replicas);
  std::int64_t least = kUnmetCost.units;
  if (network.listed) {
    const Cost* cost = network.costs.data() + network.set_begin[request.replicas];
    for (const ServerId s : holders) least = std::min(least, (*cost++ + prices[s]).units);
  } else {
    const Cost* row = network.row(request.site);
    for (const ServerId s : holders) least = std::min(least, (row[s] + prices[s]).units);
  }
  return Cost{least};
}

DISTTS_FOR_EACH_PROCESSOR void raise_prices(std::span<const Cost> row, Cost worth, Cost* prices) {
  for (std::size_t s = 0; s < row.size(); ++s) {
    const std::int64_t price = prices[s].units;
    const std::int64_t floor = worth.units - row[s].units;
    prices[s].units = price < floor ? floor : price;
  }
}

DISTTS_FOR_EACH_PROCESSOR std::size_t least_difference(std::span<const Cost> minuends,
                                                       const Cost* subtrahends) {
  constexpr std::size_t kBlock = 128;
  std::int64_t least = INT64_MAX;
  std::size_t at = 0;
  for (std::size_t begin = 0; begin < minuends.size(); begin += kBlock) {
    const std::size_t end = std::min(begin + kBlock, minuends.size());
    std::int64_t own = INT64_MAX;
    for (std::size_t s = begin; s < end; ++s)
      own = std::min(own, minuends[s].units - subtrahends[s].units);
    at = own < least ? begin : at;
    least = std::min(least, own);
  }
  while (minuends[at].units - subtrahends[at].units != least) ++at;
  return at;
}

}  // namespace dts
