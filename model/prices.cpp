#include "model/prices.hpp"

#include <algorithm>
#include <deque>
#include <numeric>

namespace dts {
namespace {

/// A source that serves a request, and at what cost.
struct Anchor {
  RequestId request;
  Cost cost;
};

/// Whether following `raised_by` from some server comes back to it.
bool has_cycle(const std::vector<ServerId>& raised_by) {
  std::vector<ServerId> visitor(raised_by.size());
  for (ServerId start{0}; start < raised_by.size(); ++start) {
    ServerId at = start;
    for (; at.valid() && !visitor[at].valid(); at = raised_by[at]) visitor[at] = start;
    if (at.valid() && visitor[at] == start) return true;
  }
  return false;
}

}  // namespace

std::vector<PriceBound> price_bounds(const Problem& problem, std::span<const Route> routes) {
  const Network& network = *problem.network;
  const std::size_t servers = problem.servers();
  std::vector<PriceBound> bounds;

  // One source of each request, its anchor, bounds all its servers. Its other sources need only
  // bound the anchor, which keeps the bounds linear in the size of the problem.
  std::vector<std::vector<Anchor>> anchored(servers + 1);
  auto route = routes.begin();
  for (RequestId r{0}; r < problem.requests.size(); ++r) {
    const Request& request = problem.requests[r];
    Amount unmet = request.demand;
    ServerId anchor = kRoot;
    Cost anchor_cost = kUnmetCost;
    for (; route != routes.end() && route->request == r; ++route) {
      const Cost cost = network.cost(request, route->server);
      unmet -= route->amount;
      if (anchor.valid()) {
        bounds.push_back({route->server, anchor, cost - anchor_cost});
      } else {
        anchor = route->server;
        anchor_cost = cost;
      }
    }
    if (anchor.valid() && unmet.positive()) {
      bounds.push_back({kRoot, anchor, kUnmetCost - anchor_cost});
    }
    anchored[anchor.valid() ? anchor.value : servers].push_back({r, anchor_cost});
  }

  std::vector<Cost> widest(servers, -kNoRoute);
  std::vector<ServerId> touched;
  for (std::size_t from = 0; from <= servers; ++from) {
    for (const Anchor& anchor : anchored[from]) {
      network.for_each_route(problem.requests[anchor.request], [&](ServerId to, Cost cost) {
        if (widest[to] == -kNoRoute) touched.push_back(to);
        widest[to] = std::max(widest[to], anchor.cost - cost);
      });
    }
    for (const ServerId to : touched) {
      if (to != from) bounds.push_back({from == servers ? kRoot : ServerId{from}, to, widest[to]});
      widest[to] = -kNoRoute;
    }
    touched.clear();
  }
  return bounds;
}

std::optional<std::vector<Cost>> least_prices(std::size_t servers, std::vector<PriceBound> bounds) {
  std::vector<Cost> prices(servers);
  std::vector<std::size_t> begin(servers + 2);
  for (const PriceBound& bound : bounds) {
    if (bound.from.valid()) {
      ++begin[bound.from + 2];
    } else {
      prices[bound.to] = std::max(prices[bound.to], bound.gap);
    }
  }
  std::partial_sum(begin.begin(), begin.end(), begin.begin());
  std::vector<PriceBound> sorted(begin.back());
  for (const PriceBound& bound : bounds) {
    if (bound.from.valid()) sorted[begin[bound.from + 1]++] = bound;
  }
  bounds = {};

  std::deque<ServerId> queue(servers);
  std::iota(queue.begin(), queue.end(), ServerId{0});
  std::vector<bool> queued(servers, true);
  std::vector<ServerId> raised_by(servers);
  const Cost ceiling = kUnmetCost + Cost{kUnmetCost.units / 2};  // Only a cycle climbs past it.
  for (std::size_t scans = 1; !queue.empty(); ++scans) {
    const ServerId from = queue.front();
    queue.pop_front();
    queued[from] = false;
    if (prices[from] > ceiling || (scans % servers == 0 && has_cycle(raised_by))) {
      return std::nullopt;
    }
    for (std::size_t i = begin[from]; i < begin[from + 1]; ++i) {
      const PriceBound& bound = sorted[i];
      if (prices[from] + bound.gap <= prices[bound.to]) continue;
      prices[bound.to] = prices[from] + bound.gap;
      raised_by[bound.to] = from;
      if (!queued[bound.to]) queue.push_back(bound.to);
      queued[bound.to] = true;
    }
  }
  return prices;
}

}  // namespace dts
