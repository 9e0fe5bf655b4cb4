#include "model/solvers/shortlist.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "model/random.hpp"
#include "model/solvers/aligned.hpp"
#include "model/solvers/parallel.hpp"
#include "model/solvers/pricer.hpp"
#include "model/solvers/row_scan.hpp"

namespace dts {
namespace {

/// Takes every so-manyth request.
class ShareScan {
 public:
  ShareScan(const Table& table, std::span<const Cost> prices)
      : table_(table),
        prices_(prices),
        wanted_(table.is_mostly_leaves() ? 4 : 10),
        found_(prices.size() + 1),
        nearest_gaps_(prices.size(), kNoRoute),
        nearest_(prices.size()) {}

  // These two return the request's least cost plus price, or M.

  Cost scan_row(std::uint32_t request, const Cost* next_row) {
    const Cost* row = table_.row(request);
    const auto [least, bound] = least_and_bound(row, prices_.data(), prices_.size(), wanted_);
    const Cost worth = std::min(least, kUnmetCost);
    const std::size_t count =
        sift_row({row, next_row, std::min(bound, kAboveAnyOffer), worth, request}, prices_,
                 nearest_gaps_.data(), nearest_.data(), found_.data());
    for (const std::uint32_t server : thin(count, row, prices_.data(), bound, request))
      arcs_.push_back({request, server, row[server]});
    return worth;
  }

  Cost scan_list(std::uint32_t request) {
    const ReplicaSetId set = table_.requests[request].replicas;
    const auto servers = table_.network.members(set);
    const Cost* costs = table_.network.costs.data() + table_.network.set_begin[set];
    own_prices_.resize(servers.size());
    for (std::size_t i = 0; i < servers.size(); ++i) own_prices_[i] = prices_[servers[i]];
    const auto [least, bound] = least_and_bound(costs, own_prices_.data(), servers.size(), wanted_);
    const Cost worth = std::min(least, kUnmetCost);
    std::size_t count = 0;
    for (std::uint32_t i = 0; i < servers.size(); ++i) {
      const Cost sum = costs[i] + own_prices_[i];
      found_[count] = i;
      count += sum <= bound ? 1 : 0;
      if (sum - worth >= nearest_gaps_[servers[i]]) continue;
      nearest_gaps_[servers[i]] = sum - worth;
      nearest_[servers[i]] = request;
    }
    for (const std::uint32_t i : thin(count, costs, own_prices_.data(), bound, request))
      arcs_.push_back({request, servers[i].value, costs[i]});
    return worth;
  }

  std::vector<ListedArc> finish() {
    for (std::uint32_t s = 0; s < prices_.size(); ++s) {
      const auto request = static_cast<std::uint32_t>(nearest_[s]);
      if (nearest_gaps_[s] >= Cost{kUnmetCost.units / 2}) continue;
      const Cost cost = table_.network.known_cost(table_.requests[request], ServerId{s});
      if (cost != kNoRoute) arcs_.push_back({request, s, cost});
    }
    return std::move(arcs_);
  }

 private:
  /// Of equal arcs each request takes others, or all would crowd the same few servers.
  std::span<std::uint32_t> thin(std::size_t count, const Cost* row, const Cost* prices, Cost bound,
                                std::uint32_t request) {
    const auto found = std::span{found_}.first(count);
    const std::size_t most = 2 * wanted_;
    if (count <= most) return found;
    const auto sum = [&](std::uint32_t s) { return row[s] + prices[s]; };
    const auto scatter = [&](std::uint32_t s) { return (s ^ request * 0x9E37U) * 0x9E3779B1U; };
    const std::size_t below = std::partition(found.begin(), found.end(),
                                             [&](std::uint32_t s) { return sum(s) < bound; }) -
                              found.begin();
    if (below >= most) {
      std::nth_element(found.begin(), found.begin() + most, found.begin() + below,
                       [&](std::uint32_t a, std::uint32_t b) {
                         return std::pair{sum(a), scatter(a)} < std::pair{sum(b), scatter(b)};
                       });
      return found.first(most);
    }
    Random random{request};
    for (std::size_t i = below; i < most; ++i)
      std::swap(found[i], found[i + random.below(found.size() - i)]);
    return found.first(most);
  }

  const Table& table_;
  std::span<const Cost> prices_;
  std::size_t wanted_;
  std::vector<std::uint32_t> found_;
  AlignedVector<Cost> nearest_gaps_;
  AlignedVector<std::int64_t> nearest_;
  std::vector<ListedArc> arcs_;
  std::vector<Cost> own_prices_;
};

/// Two counting sorts put the arcs in order, and those listed twice side by side.
Network network_of(const std::vector<std::vector<ListedArc>>& parts, std::size_t servers,
                   std::size_t requests) {
  std::vector<std::uint32_t> by_server(servers + 1);
  std::vector<std::uint32_t> by_request(requests + 1);
  for (const auto& part : parts) {
    for (const ListedArc& arc : part) {
      ++by_server[arc.server + 1];
      ++by_request[arc.request + 1];
    }
  }
  std::partial_sum(by_server.begin(), by_server.end(), by_server.begin());
  std::partial_sum(by_request.begin(), by_request.end(), by_request.begin());
  std::vector<ListedArc> sorted(by_server.back());
  for (const auto& part : parts) {
    for (const ListedArc& arc : part) sorted[by_server[arc.server]++] = arc;
  }
  Network network{servers,
                  requests,
                  {0},
                  std::vector<ServerId>(sorted.size()),
                  std::vector<Cost>(sorted.size()),
                  true};
  for (const ListedArc& arc : sorted) {
    network.set_members[by_request[arc.request]] = ServerId{arc.server};
    network.costs[by_request[arc.request]++] = arc.cost;
  }
  std::size_t kept = 0;
  for (std::size_t r = 0, at = 0; r < requests; ++r) {
    for (ServerId last; at < by_request[r]; ++at) {
      const ServerId server = network.set_members[kept] = network.set_members[at];
      network.costs[kept] = network.costs[at];
      kept += std::exchange(last, server) != server ? 1 : 0;
    }
    network.set_begin.push_back(kept);
  }
  network.set_members.resize(kept);
  network.costs.resize(kept);
  return network;
}

}  // namespace

Shortlist::Shortlist(const Table& full, const Sketch& sketch, unsigned threads)
    : capacities_(full.capacities), least_(full.requests.size()) {
  const std::size_t count = full.requests.size();
  constexpr std::uint32_t kShares = 4;
  std::vector<std::vector<ListedArc>> parts(kShares + 1);
  const bool listed = full.network.listed;
  const std::size_t arcs = listed ? full.network.costs.size() : count * capacities_.size();
  for_each_task(kShares, arcs, threads, [&](std::size_t share) {
    ShareScan scan{full, sketch.guess.prices};
    for (auto r = static_cast<std::uint32_t>(share); r < count; r += kShares) {
      least_[r] = listed ? scan.scan_list(r)
                         : scan.scan_row(r, full.row(r + kShares < count ? r + kShares : r));
    }
    parts[share] = scan.finish();
  });
  parts.back() = sketch.arcs;
  for (const auto& [r, s, amount] : sketch.guess.routes)
    parts.back().push_back({r.value, s.value, full.network.known_cost(full.requests[r], s)});
  network_ = network_of(parts, capacities_.size(), count);
  for (std::size_t r = 0; r < count; ++r)
    requests_.push_back({SiteId{r}, ReplicaSetId{r}, full.requests[r].demand});
}

std::vector<ListedArc> Shortlist::arcs() const {
  std::vector<ListedArc> arcs(network_.costs.size());
  for (std::uint32_t r = 0; r < requests_.size(); ++r) {
    for (std::size_t i = network_.set_begin[r]; i < network_.set_begin[r + 1]; ++i)
      arcs[i] = {r, network_.set_members[i].value, network_.costs[i]};
  }
  return arcs;
}

double Shortlist::share_off(const Guess& guess, double by) const {
  if (guess.routes.empty()) return 1;
  const auto off = std::count_if(guess.routes.begin(), guess.routes.end(), [&](const Route& route) {
    const Cost offer =
        network_.cost(requests_[route.request], route.server) + guess.prices[route.server];
    return static_cast<double>((offer - least_[route.request]).units) > by;
  });
  return static_cast<double>(off) / static_cast<double>(guess.routes.size() + 1);
}

std::vector<bool> Shortlist::soften(std::span<const Cost> prices, double reach) {
  const Cost most{static_cast<std::int64_t>(std::min(reach, 0x1p60))};
  std::vector<bool> is_softened(network_.costs.size());
  for (std::size_t r = 0; r < requests_.size(); ++r) {
    for (std::size_t i = network_.set_begin[r]; i < network_.set_begin[r + 1]; ++i) {
      const Cost gap = network_.costs[i] + prices[network_.set_members[i]] - least_[r];
      if (gap <= most || holds_unmet_cost(gap)) continue;
      is_softened[i] = true;
      network_.costs[i] -= gap - most;
    }
  }
  return is_softened;
}

}  // namespace dts
