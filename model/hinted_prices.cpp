#include "model/hinted_prices.hpp"

#include <algorithm>
#include <numeric>
#include <queue>
#include <utility>

#include "model/rows.hpp"

namespace dts {
namespace {

class HintedSearch {
 public:
  HintedSearch(const Problem& problem, std::span<const Route> routes, std::span<const Cost> hint)
      : problem_(problem),
        routes_(routes),
        has_heap_(problem.network->listed),
        prices_(problem.servers()),
        hint_(hint.begin(), hint.end()),
        first_served_(problem.servers() + 2),
        served_(routes.size()),
        is_taken_(problem.requests.size()) {
    for (Cost& price : hint_) price = std::clamp(price, Cost{}, kHighest);
    for (const Route& route : routes) ++first_served_[route.server + 2];
    std::partial_sum(first_served_.begin(), first_served_.end(), first_served_.begin());
    for (std::size_t i = 0; i < routes.size(); ++i) {
      served_[first_served_[routes[i].server + 1]++] = static_cast<std::uint32_t>(i);
    }
  }

  std::vector<Cost> run(std::span<const Route> shortfall) {
    for (ServerId s{0}; s < prices_.size(); ++s) {
      if (first_served_[s] == first_served_[s + 1]) hint_[s] = kTaken;
      if (hint_[s] == kTaken) continue;
      ++left_;
      if (has_heap_) heap_.emplace(hint_[s], s.value);
    }
    for (const Route& unmet : shortfall) scan(unmet.request, kUnmetCost);
    while (left_ > 0) {
      while (has_heap_ && hint_[heap_.top().second] == kTaken) heap_.pop();
      take(ServerId{has_heap_ ? heap_.top().second : least_difference(hint_, prices_.data())});
      while (!taken_.empty()) {
        const ServerId server = taken_.back();
        taken_.pop_back();
        for (std::size_t i = first_served_[server]; i < first_served_[server + 1]; ++i)
          follow(served_[i]);
      }
    }
    return std::move(prices_);
  }

 private:
  static constexpr Cost kHighest{kUnmetCost.units + kUnmetCost.units / 2};
  static constexpr Cost kTaken{INT64_MAX};

  /// The server whose price is the least below its hint can rise no further.
  void take(ServerId server) {
    if (std::exchange(hint_[server], kTaken) == kTaken) return;
    taken_.push_back(server);
    --left_;
  }

  /// Nor can the other servers of its requests, whose prices are tied to its own.
  void follow(std::size_t route) {
    const RequestId r = routes_[route].request;
    const ServerId server = routes_[route].server;
    if (is_taken_[r]) return;
    is_taken_[r] = true;
    scan(r, prices_[server] + problem_.network->known_cost(problem_.requests[r], server));
    for (std::size_t i = route + 1; i < routes_.size() && routes_[i].request == r; ++i)
      take(routes_[i].server);
    for (std::size_t i = route; i-- > 0 && routes_[i].request == r;) take(routes_[i].server);
  }

  /// No server may offer the request less than it pays.
  void scan(RequestId id, Cost worth) {
    const Request& request = problem_.requests[id];
    worth = std::min(worth, kUnmetCost);  // More would fail the proof, and might overflow.
    if (!has_heap_) {
      if (const auto row = full_row(*problem_.network, request); !row.empty())
        return raise_prices(row, worth, prices_.data());
    }
    problem_.network->for_each_route(request, [&](ServerId server, Cost cost) {
      if (worth - cost <= prices_[server]) return;
      prices_[server] = worth - cost;
      if (has_heap_ && hint_[server] != kTaken)
        heap_.emplace(hint_[server] - prices_[server], server.value);
    });
  }

  using Entry = std::pair<Cost, std::size_t>;

  const Problem& problem_;
  std::span<const Route> routes_;
  bool has_heap_;  ///< Unless to look at all servers for each is about a pass over the costs.
  std::vector<Cost> prices_;
  std::vector<Cost> hint_;
  std::vector<std::size_t> first_served_;
  std::vector<std::uint32_t> served_;  ///< Places in the routes, by server.
  std::vector<bool> is_taken_;         ///< By request.
  std::vector<ServerId> taken_;        ///< Those whose requests are still to be scanned.
  std::size_t left_ = 0;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> heap_;
};

}  // namespace

std::vector<Cost> prices_by_hint(const Problem& problem, std::span<const Route> routes,
                                 std::span<const Route> shortfall, std::span<const Cost> hint) {
  return HintedSearch{problem, routes, hint}.run(shortfall);
}

}  // namespace dts
