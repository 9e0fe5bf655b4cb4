#include "model/solvers/empty_start.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "model/solvers/list_search.hpp"
#include "model/solvers/pricer.hpp"

namespace dts {
namespace {

/// With capacity and demand over 5% apart, the pieces mostly stay small.
bool is_lopsided(const Table& table) {
  Total capacity = 0;
  Total demand = 0;
  for (const Amount own : table.capacities) capacity += own.units;
  for (const Request& request : table.requests) demand += request.demand.units;
  return 20 * std::max(capacity, demand) > 21 * std::min(capacity, demand);
}

}  // namespace

/// Searches breadth first, until half of the requests were in narrow levels, or in wide ones.
bool is_thin(const Table& table, const RequestsByServer& by_server) {
  const std::size_t count = table.requests.size();
  const auto widest = static_cast<std::size_t>(2 * std::sqrt(count));
  std::vector<std::uint8_t> is_seen(count);
  std::vector<std::uint8_t> is_passed(table.capacities.size());
  std::vector<std::uint32_t> queue(count + 1);
  std::size_t size = 0;
  const auto add = [&](std::uint32_t request) {
    queue[size] = request;
    size += 1 - std::exchange(is_seen[request], 1);
  };
  std::size_t in_wide = 0;
  std::uint32_t start = 0;
  for (std::size_t at = 0; 2 * (at - in_wide) < count;) {
    while (at == size) add(start++);
    in_wide += size - at > widest ? size - at : 0;
    if (2 * in_wide > count) return false;
    for (const std::size_t end = size; at < end; ++at) {
      for (const ServerId s : table.network.members(table.requests[queue[at]].replicas)) {
        if (std::exchange(is_passed[s], 1) != 0) continue;
        for (const std::uint32_t next : by_server.near(s)) add(next);
      }
    }
  }
  return true;
}

Simplex empty_start(const Table& table) {
  Basis basis{table.capacities, table.requests.size()};
  const Pricer pricer{table.network};
  const std::vector<Cost> no_prices(table.capacities.size());
  for (const Request& request : table.requests) {
    const Basis::Index r = basis.add_request(request.demand, basis.root(), kUnmetCost);
    const Offer cheapest = pricer.best_two(request, no_prices.data()).first;
    if (cheapest.sum < kUnmetCost && basis.spare(cheapest.server).positive())
      basis.grant({r, cheapest.server, cheapest.cost});
  }
  basis.link_tree();
  return {table.network, std::move(basis)};
}

/// Bids are no way out of a thin problem, unless it has a hub.
std::optional<Simplex> try_empty_start(const Table& table, const Effort& effort) {
  constexpr std::size_t kWorkPerArc = 120;
  if (!ListSearch::suits(table.network, table.requests)) return std::nullopt;
  const RequestsByServer by_server{table.network, table.requests};
  const bool thin = is_thin(table, by_server);
  if (!thin && !is_lopsided(table)) return std::nullopt;
  Simplex simplex = empty_start(table);
  if (thin && !by_server.has_hub()) return simplex;
  simplex.limit_work(kWorkPerArc * table.network.costs.size());
  if (simplex.optimise(table.requests, effort.control, effort.watch) != Ending::kComplete &&
      effort.goes_on())
    return std::nullopt;
  simplex.limit_work(SIZE_MAX);
  return simplex;
}

}  // namespace dts
