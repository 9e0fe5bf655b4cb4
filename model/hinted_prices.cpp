#include "model/hinted_prices.hpp"

#include <algorithm>
#include <numeric>
#include <queue>

#include "model/rows.hpp"

namespace dts {
namespace {

class HintedSearch {
 public:
  HintedSearch(const Problem& problem, std::span<const Route> routes, std::span<const Cost> hint)
      : problem_(problem),
        has_heap_(problem.network->listed || problem.network->sites < problem.servers() / 4),
        prices_(problem.servers()),
        hint_(hint.begin(), hint.end()),
        first_served_(problem.servers() + 2),
        served_(routes.size()),
        is_scanned_(problem.requests.size()) {
    for (Cost& price : hint_) price = std::clamp(price, Cost{}, kHighest);
    for (const Route& route : routes) ++first_served_[route.server + 2];
    std::partial_sum(first_served_.begin(), first_served_.end(), first_served_.begin());
    for (const Route& route : routes) served_[first_served_[route.server + 1]++] = route.request;
  }

  std::vector<Cost> run(std::span<const Route> shortfall) {
    for (ServerId s{0}; has_heap_ && s < prices_.size(); ++s) heap_.emplace(hint_[s], s.value);
    for (const Route& unmet : shortfall) scan(unmet.request, kUnmetCost);
    for (std::size_t taken = 0; taken < prices_.size(); ++taken) {
      const ServerId server = take_nearest();
      const Cost price = prices_[server];
      for (std::size_t i = first_served_[server]; i < first_served_[server + 1]; ++i) {
        const RequestId r = served_[i];
        if (!is_scanned_[r])
          scan(r, price + problem_.network->known_cost(problem_.requests[r], server));
      }
    }
    return std::move(prices_);
  }

 private:
  static constexpr Cost kHighest{kUnmetCost.units + kUnmetCost.units / 2};
  static constexpr Cost kTaken{INT64_MAX};

  /// The server whose price is the least below its hint can rise no further.
  ServerId take_nearest() {
    while (has_heap_ && hint_[heap_.top().second] == kTaken) heap_.pop();
    const ServerId server{has_heap_ ? heap_.top().second : least_difference(hint_, prices_.data())};
    hint_[server] = kTaken;
    return server;
  }

  /// No server may offer the request less than it pays.
  void scan(RequestId id, Cost worth) {
    is_scanned_[id] = true;
    const Request& request = problem_.requests[id];
    if (const auto row = full_row(*problem_.network, request); !row.empty() && !has_heap_)
      return raise_prices(row, worth, prices_.data());
    problem_.network->for_each_route(request, [&](ServerId server, Cost cost) {
      if (worth - cost <= prices_[server]) return;
      prices_[server] = worth - cost;
      if (has_heap_) heap_.emplace(hint_[server] - prices_[server], server.value);
    });
  }

  using Entry = std::pair<Cost, std::size_t>;

  const Problem& problem_;
  bool has_heap_;  ///< Unless to look at all servers for each is about a pass over the costs.
  std::vector<Cost> prices_;
  std::vector<Cost> hint_;
  std::vector<std::size_t> first_served_;
  std::vector<RequestId> served_;  ///< By server.
  std::vector<bool> is_scanned_;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> heap_;
};

}  // namespace

std::vector<Cost> prices_by_hint(const Problem& problem, std::span<const Route> routes,
                                 std::span<const Route> shortfall, std::span<const Cost> hint) {
  return HintedSearch{problem, routes, hint}.run(shortfall);
}

}  // namespace dts
