#include "model/rows.hpp"

#include <algorithm>

#include "model/for_each_processor.hpp"

namespace dts {

std::span<const Cost> full_row(const Network& network, const Request& request) {
  const bool is_full =
      !network.listed && network.members(request.replicas).size() == network.servers;
  return {is_full ? network.row(request.site) : nullptr, is_full ? network.servers : 0};
}

DISTTS_FOR_EACH_PROCESSOR Cost least_offer(std::span<const Cost> row, const Cost* prices,
                                           Cost bound) {
  std::int64_t least = bound.units;
  for (std::size_t s = 0; s < row.size(); ++s)
    least = std::min(least, row[s].units + prices[s].units);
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
