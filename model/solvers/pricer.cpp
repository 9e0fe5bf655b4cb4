#include "model/solvers/pricer.hpp"

#include <algorithm>

#include "model/solvers/row_scan.hpp"

namespace dts {

Pricer::Pricer(const Network& network)
    : network_(network), found_(network.servers + 1), offers_(network.servers + 1) {}

bool Pricer::has_full_row(const Request& request) const {
  constexpr std::size_t kShortestForVectors = 16;
  return !network_.listed && network_.servers >= kShortestForVectors &&
         network_.members(request.replicas).size() == network_.servers;
}

Cost Pricer::least(const Request& request, const Cost* prices) const {
  if (has_full_row(request)) return least_sum(network_.row(request.site), prices, network_.servers);
  std::int64_t least = kNoRoute.units;
  if (network_.listed) {
    network_.for_each_route(
        request, [&](ServerId s, Cost cost) { least = std::min(least, (cost + prices[s]).units); });
  } else {
    const Cost* row = network_.row(request.site);
    for (const ServerId s : network_.members(request.replicas)) {
      least = std::min(least, (row[s] + prices[s]).units);
    }
  }
  return Cost{least};
}

Offer Pricer::offer_at(const Request& request, const Cost* prices, Cost least) {
  if (!has_full_row(request)) return cheapest(request, prices, least + Cost{1}, 1)[0];
  const Cost* row = network_.row(request.site);
  const std::size_t server = find_sum(row, prices, network_.servers, least);
  return {least, row[server], static_cast<std::uint32_t>(server)};
}

std::pair<Offer, Cost> Pricer::best_two(const Request& request, const Cost* prices) const {
  constexpr std::size_t kShortestToSearchTwice = 48;
  if (network_.servers >= kShortestToSearchTwice && has_full_row(request)) {
    const Cost* row = network_.row(request.site);
    const auto [least, next] = least_two_sums(row, prices, network_.servers);
    const auto server = static_cast<std::uint32_t>(find_sum(row, prices, network_.servers, least));
    return {{least, row[server], server}, next};
  }
  const auto members = network_.members(request.replicas);
  const bool listed = network_.listed;
  const Cost* costs = listed ? network_.costs.data() + network_.set_begin[request.replicas]
                             : network_.row(request.site);
  std::int64_t first = kNoRoute.units;
  std::int64_t second = first;
  std::size_t server = 0;
  for (std::size_t i = 0; i < members.size(); ++i) {
    const std::size_t s = members[i];
    const std::int64_t sum = (costs[listed ? i : s] + prices[s]).units;
    server ^= (server ^ s) & -static_cast<std::size_t>(sum < first);  // No branch to mispredict.
    second = std::min(second, std::max(first, sum));
    first = std::min(first, sum);
  }
  return {{Cost{first}, Cost{first} - prices[server], static_cast<std::uint32_t>(server)},
          Cost{second}};
}

std::span<const Offer> Pricer::cheapest(const Request& request, const Cost* prices, Cost bound,
                                        std::size_t most) {
  Offer* offers = offers_.data();
  std::size_t count = 0;
  if (has_full_row(request)) {
    const Cost* row = network_.row(request.site);
    if (most > 1 && most <= 24 && network_.servers >= 192) {
      const Cost enough = least_and_bound(row, prices, network_.servers, most).second;
      bound = std::min(bound, enough + Cost{1});
    }
    count = sums_below(row, prices, network_.servers, bound, found_.data());
    // Of equal offers each site takes others, or all would crowd the same few servers.
    const std::size_t first = count > most ? (request.site.value * 0x9E3779B1U >> 8) % count : 0;
    for (std::size_t i = 0; i < count; ++i) {
      const std::uint32_t s = found_[first + i < count ? first + i : first + i - count];
      offers[i] = {row[s] + prices[s], row[s], s};
    }
  } else {
    network_.for_each_route(request, [&](ServerId s, Cost cost) {
      offers[count] = {cost + prices[s], cost, s.value};
      count += cost + prices[s] < bound ? 1 : 0;
    });
  }
  // Insertion keeps the best in place. Once `most` are kept, nearly all others fail one comparison.
  std::size_t kept = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const Offer offer = offers[i];
    if (kept == most && offer.sum >= offers[kept - 1].sum) continue;
    kept += kept < most ? 1 : 0;
    std::size_t at = kept - 1;
    for (; at > 0 && offer.sum < offers[at - 1].sum; --at) offers[at] = offers[at - 1];
    offers[at] = offer;
  }
  return {offers, kept};
}

}  // namespace dts
