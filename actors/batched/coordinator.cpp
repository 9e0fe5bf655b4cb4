#include "actors/batched/coordinator.hpp"

#include "model/errors.hpp"
#include "model/solvers/greedy_start.hpp"

namespace dts::batched {

Coordinator::Coordinator(const Port& port)
    : distinit::Coordinator(port),
      port_(port),
      spare_(port.network().servers),
      prices_(port.network().servers),
      awaited_(starts_with_sample(port.common()) ? 2 * sites() : 0) {}

void Coordinator::improve() {
  awaited_ = sites();
  port_.send_to_all(Role::kServer, Survey{});
  send_prices(port_.common().last_prices);
}

void Coordinator::send_prices(std::span<const Cost> prices) {
  awaited_ += sites();
  send_changes(prices);
}

void Coordinator::send_changes(std::span<const Cost> prices) {
  Prices message;
  for (ServerId s{0}; s < prices.size(); ++s) {
    if (prices[s] != prices_[s]) message.changes.push_back({s, prices_[s] = prices[s]});
  }
  ++stats_.rounds;
  port_.send_to_all(Role::kHolder, message);
}

void Coordinator::on(Address from, Spare spare) {
  spare_[from.site] = spare.amount;
  count_answer();
}

void Coordinator::on(Address from, Disclose disclose) {
  inbox_[from.site] = std::move(disclose);
  count_answer();
}

void Coordinator::on(Address from, Sampled sampled) {
  samples_[from.site] = std::move(sampled);
  count_answer();
}

void Coordinator::count_answer() {
  if (--awaited_ > 0) return;
  samples_.empty() ? end_round() : price_sample();
}

void Coordinator::price_sample() {
  std::vector<Request> sample;
  for (const auto& [holder, sampled] : std::exchange(samples_, {}))
    sample.insert(sample.end(), sampled.requests.begin(), sampled.requests.end());
  disclosed_ += sample.size();
  Simplex simplex = greedy_start({port_.network(), spare_, sample});
  simplex.optimise(sample, {}, {});
  send_changes({simplex.basis().prices(), prices_.size()});
}

void Coordinator::end_round() {
  bool prices_fit = true;  // The last plan's prices prove nothing if a priced server has room now.
  if (!simplex_) {
    for (ServerId s{0}; s < spare_.size(); ++s) {
      prices_fit &= !(spare_[s].positive() && prices_[s].positive());
    }
    Basis basis{spare_, 0};
    basis.link_tree();
    simplex_.emplace(port_.network(), std::move(basis));
  }
  const std::size_t before = parts_.size();
  held_ = 0;
  for (const auto& [holder, disclose] : inbox_) {
    for (const Disclosed& disclosed : disclose.requests) take_over(holder, disclosed);
    held_ += disclose.held;
  }
  if (parts_.size() == before && prices_fit) return end(Ending::kComplete);

  Basis& basis = simplex_->basis();
  objective_ += {-basis.objective().unmet, -basis.objective().cost};
  simplex_->optimise(parts_, {}, {});
  objective_ += basis.objective();
  stats_.pivots = simplex_->stats().pivots;
  record(objective_);
  if (const auto ending = early_ending(objective_.unmet == 0)) return end(*ending);
  send_prices({basis.prices(), prices_.size()});
}

void Coordinator::take_over(ServerId holder, const Disclosed& disclosed) {
  Basis& basis = simplex_->basis();
  const auto add_part = [&](Amount amount, Basis::Index source, Cost cost) {
    if (!amount.positive()) return;
    basis.add_request(amount, source, cost);
    parts_.push_back({disclosed.request.site, disclosed.request.replicas, amount});
    owners_.push_back({holder, disclosed.id});
  };
  Amount unmet = disclosed.request.demand;
  for (const Route& route : disclosed.routes) {
    const Cost cost = port_.network().cost(disclosed.request, route.server);
    ensure(cost != kNoRoute && route.amount <= unmet, "a disclosed route is valid");
    add_part(route.amount, route.server.value, cost);
    unmet -= route.amount;
  }
  add_part(unmet, basis.root(), kUnmetCost);
  ++disclosed_;
}

void Coordinator::end(Ending ending) {
  for (const Route& route : simplex_->basis().routes()) {
    const Node owner = owners_[route.request];
    forward(owner.site, {owner.request, route.server, route.amount});
  }
  stats_.disclosed_share =
      held_ == 0 ? 0
                 : static_cast<double>(std::min(disclosed_, held_)) / static_cast<double>(held_);
  gather(ending);
}

}  // namespace dts::batched
