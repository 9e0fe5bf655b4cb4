#include "actors/batched/holder.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "model/errors.hpp"
#include "model/solvers/greedy_start.hpp"

namespace dts::batched {

Holder::Holder(const Port& port, HolderSetup setup)
    : distinit::Holder(port, std::move(setup)),
      port_(port),
      disclosed_(requests_.size()),
      prices_(requests_.empty() ? 0 : port.network().servers),
      quota_(std::max<std::size_t>(4, requests_.size() / 24)),
      awaits_first_prices_(starts_with_sample(port.common())),
      seeds_prices_(awaits_first_prices_ || !port.common().last_prices.empty()) {}

void Holder::on(Address, Boot) {
  constexpr std::size_t kStride = 12;
  if (!awaits_first_prices_) return begin(port_.common().last_prices);
  port_.send(port_.common().coordinator(),
             Sampled{draw_sample(requests_, kStride, port_.self().site)});
}

void Holder::on_placed() {
  std::stable_sort(ties_.begin(), ties_.end(),
                   [](auto& a, auto& b) { return a.request < b.request; });
  first_tie_.assign(requests_.size() + 1, 0);
  for (const Tie& tie : ties_) ++first_tie_[tie.request + 1];
  std::partial_sum(first_tie_.begin(), first_tie_.end(), first_tie_.begin());
}

std::span<const Tie> Holder::ties_of(RequestId id) const {
  return std::span{ties_}.subspan(first_tie_[id], first_tie_[id + 1] - first_tie_[id]);
}

/// How much dearer the request's dearest used arc is than the cheapest of its others.
Cost Holder::violation(RequestId id) const {
  const Request& request = requests_[id];
  Amount unmet = request.demand;
  Cost dearest = -kNoRoute;
  ServerId dearest_server = kRoot;
  for (const Tie& tie : ties_of(id)) {
    unmet -= tie.amount;
    const Cost sum = port_.network().known_cost(request, tie.server) + prices_[tie.server];
    if (tie.amount.positive() && sum > dearest)
      std::tie(dearest, dearest_server) = std::pair{sum, tie.server};
  }
  if (unmet.positive() && kUnmetCost > dearest)
    std::tie(dearest, dearest_server) = std::pair{kUnmetCost, kRoot};
  std::int64_t cheapest = (dearest_server == kRoot ? kNoRoute : kUnmetCost).units;
  port_.network().for_each_route(request, [&](ServerId server, Cost cost) {
    const std::int64_t sum = (cost + prices_[server]).units;
    cheapest = std::min(cheapest, server == dearest_server ? kNoRoute.units : sum);
  });
  return dearest - Cost{cheapest};
}

/// After a warm start or a sample, the first round also discloses ties. They are what held the last
/// prices up, so the coordinator needs them to find those prices again.
void Holder::on(Address from, Prices prices) {
  if (!requests_.empty()) {
    for (const PriceChange& change : prices.changes) prices_[change.server] = change.price;
  }
  if (std::exchange(awaits_first_prices_, false)) return begin(prices_);
  const Cost least{std::exchange(seeds_prices_, false) ? 0 : 1};
  std::vector<std::pair<Cost, RequestId>> violators;
  for (RequestId id{0}; id < requests_.size(); ++id) {
    if (disclosed_[id]) continue;
    if (const Cost gap = violation(id); gap >= least) violators.emplace_back(-gap, id);
  }
  const auto end = violators.begin() + std::min(quota_, violators.size());
  std::partial_sort(violators.begin(), end, violators.end());
  Disclose disclose{{}, requests_.size()};
  for (const auto& [gap, id] : std::span{violators.begin(), end}) {
    disclosed_[id] = true;
    Disclosed& disclosed = disclose.requests.emplace_back(Disclosed{id, requests_[id], {}});
    for (const Tie& tie : ties_of(id)) disclosed.routes.push_back({id, tie.server, tie.amount});
  }
  quota_ = std::min(quota_ + quota_ / 2, requests_.size());
  port_.send(from, std::move(disclose));
}

void Holder::on(Address, Gather gather) {
  for (const Route& route : gather.routes) {
    ensure(disclosed_.at(route.request), "the coordinator routes only what was disclosed");
  }
  for (const Tie& tie : ties_) {
    if (!disclosed_[tie.request]) gather.routes.push_back({tie.request, tie.server, tie.amount});
  }
  tidy_routes(gather.routes);
  std::vector<Tie> ties;
  ties.reserve(gather.routes.size());
  for (const Route& route : gather.routes)
    ties.push_back({route.request, route.server, route.amount, false});
  port_.hand_in(std::move(ties));
}

}  // namespace dts::batched
