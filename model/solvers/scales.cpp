#include "model/solvers/scales.hpp"

#include <algorithm>

#include "model/draft.hpp"

namespace dts {
namespace {

constexpr std::size_t kScalesSampled = 24;

bool are_far_apart(std::vector<Cost> scales) {
  constexpr std::int64_t kMostRatio = 100;
  std::erase(scales, Cost{});
  if (scales.empty()) return false;
  std::sort(scales.begin(), scales.end());
  return scales[scales.size() * 4 / 5].units / kMostRatio >= scales[scales.size() / 5].units;
}

/// From the least to the median of some of the request's costs.
Cost spread_of(const Network& network, const Request& request) {
  std::vector<Cost> costs;
  for (std::size_t s = 0; s < network.servers; s += network.servers / 16 + 1) {
    if (const Cost cost = network.row(request.site)[s]; cost != kNoRoute) costs.push_back(cost);
  }
  if (costs.empty()) return {};
  std::sort(costs.begin(), costs.end());
  return costs[costs.size() / 2] - costs[0];
}

}  // namespace

Cost scale_of(const Request& request, Pricer& pricer, const Cost* prices) {
  const auto offers = pricer.cheapest(request, prices, kAboveAnyOffer, 12);
  return offers.empty() ? Cost{} : offers.back().sum - offers[0].sum;
}

/// Both measures must agree. Huge stand-in costs can mislead the first, and clusters the second.
bool requests_differ_in_scale(const Table& table) {
  const auto sample = [&](auto measure) {
    std::vector<Cost> scales;
    const std::size_t count = table.requests.size();
    for (std::size_t r = 0; r < count; r += count / kScalesSampled + 1)
      scales.push_back(measure(table.requests[r]));
    return scales;
  };
  if (!are_far_apart(sample([&](const Request& r) { return spread_of(table.network, r); })))
    return false;
  const std::vector<Cost> no_prices(table.capacities.size());
  Pricer pricer{table.network};
  return are_far_apart(
      sample([&](const Request& r) { return scale_of(r, pricer, no_prices.data()); }));
}

bool servers_differ_in_scale(const Table& table) {
  const std::size_t rows = std::min<std::size_t>(table.requests.size(), 96);
  const std::size_t columns = std::min(table.capacities.size(), kScalesSampled - 1);
  std::vector<Cost> costs(rows * columns);
  for (std::size_t r = 0; r < rows; ++r) {
    const Cost* row = table.row(r * table.requests.size() / rows);
    for (std::size_t s = 0; s < columns; ++s)
      costs[s * rows + r] = row[s * table.capacities.size() / columns];
  }
  std::vector<Request> turned(columns);
  for (std::size_t s = 0; s < columns; ++s) turned[s] = {SiteId{s}, ReplicaSetId{0}, Amount{1}};
  const std::vector<Amount> capacities(rows);
  return requests_differ_in_scale(
      {dense_network(rows, columns, std::move(costs)), capacities, turned});
}

}  // namespace dts
