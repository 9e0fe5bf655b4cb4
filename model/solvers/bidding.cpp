#include "model/solvers/bidding.hpp"

#include <algorithm>
#include <cmath>

namespace dts {
namespace {

Cost real_part(Cost price) { return holds_unmet_cost(price) ? price - kUnmetCost : price; }

std::int64_t served_by(const std::vector<Shipment>& shipments) {
  std::int64_t served = 0;
  for (const Shipment& shipment : shipments) served += shipment.amount;
  return served;
}

/// M itself would leave a double no digits for the costs.
double above_any_path(const ArcLists& arcs, std::size_t servers, std::span<const Cost> prices) {
  double largest = 1;
  for (const double cost : arcs.costs) largest = std::max(largest, std::abs(cost));
  largest *= static_cast<double>(1 + std::min(arcs.nodes(), servers));
  for (const Cost price : prices)
    largest = std::max(largest, std::abs(static_cast<double>(real_part(price).units)));
  return 4 * largest;
}

}  // namespace

double typical_gap(const Table& table, std::span<const Cost> prices, std::size_t place) {
  std::vector<Cost> gaps{Cost{}};
  std::vector<Cost> offers;
  for (std::size_t r = 0; r < table.requests.size(); r += table.requests.size() / 48 + 1) {
    offers.clear();
    table.network.for_each_route(table.requests[r], [&](ServerId s, Cost cost) {
      offers.push_back(cost + (prices.empty() ? Cost{} : prices[s]));
    });
    if (offers.size() < 2) continue;
    std::sort(offers.begin(), offers.end());
    const Cost gap = offers[std::min(place, offers.size() / 2)] - offers[0];
    if (!holds_unmet_cost(gap)) gaps.push_back(gap);
  }
  std::sort(gaps.begin(), gaps.end());
  const Cost median = gaps[gaps.size() / 2];
  return std::max(static_cast<double>(median.units), 1.0);
}

Bidding::Bidding(const Table& table, const Guess& guess)
    : by_request_(arcs_by_request(table)),
      by_server_(turned_round(by_request_, table.capacities.size())),
      capacities_(table.capacities),
      demands_(table.demands()),
      unmet_cost_(above_any_path(by_request_, capacities_.size(), guess.prices)),
      prices_(capacities_.size()),
      forward_({by_request_, demands_}, {by_server_, capacities_}, unmet_cost_) {
  for (std::size_t s = 0; s < guess.prices.size(); ++s) {
    prices_[s] = static_cast<double>(real_part(guess.prices[s]).units) +
                 (holds_unmet_cost(guess.prices[s]) ? unmet_cost_ : 0);
  }
  for (const Route& route : guess.routes)
    shipments_.push_back({route.request.value, route.server.value, route.amount.units});
}

Round Bidding::first_round(double epsilon, const Effort& effort) {
  constexpr std::size_t kBidsPerNode = 20;
  for (;; epsilon *= 16) {
    const Round round = run_round(epsilon, kBidsPerNode, effort);
    if (!round.is_cut_short || epsilon > unmet_cost_ / 256 || !effort.goes_on()) return round;
  }
}

/// Rounding could keep bids going for ever, so their number is bounded here too.
Round Bidding::next_round(double epsilon, const Effort& effort) {
  constexpr std::size_t kBidsPerNode = 500;
  return run_round(epsilon, kBidsPerNode, effort);
}

Round Bidding::run_round(double epsilon, std::size_t bids_per_node, const Effort& effort) {
  // Costs are whole, and a smaller step would be lost in the digits of the highest price.
  const double finest =
      std::max(1.0 / 32, 0x1p-42 * *std::max_element(prices_.begin(), prices_.end()));
  Round round{std::max(epsilon, finest), 0, 0, epsilon <= finest};
  if (served_by(shipments_) >= served_by(fullest_)) fullest_ = shipments_;
  std::vector<bool> was_used(by_request_.heads.size());
  for (const Shipment& old : shipments_) was_used[by_request_.find(old.bidder, old.object)] = true;

  forward_.open(std::move(prices_), shipments_, round.epsilon);
  round.is_cut_short = !trade(forward_, bids_per_node, effort);
  round.bids = forward_.bids();
  prices_ = forward_.prices();
  if (!round.is_cut_short && forward_.has_room_above(round.epsilon)) {
    if (!backward_)
      backward_.emplace(MarketSide{by_server_, capacities_}, MarketSide{by_request_, demands_}, 0);
    swap_sides();
    // A little more, lest rounding drop the parcels that are just within ε.
    backward_->open(forward_.prices_of_bidders(), shipments_, round.epsilon * 17 / 16);
    round.is_cut_short = !trade(*backward_, bids_per_node, effort);
    round.bids += backward_->bids();
    prices_ = backward_->prices_of_bidders();
    swap_sides();
  }
  if (round.is_cut_short && !effort.goes_on() && served_by(shipments_) < served_by(fullest_))
    shipments_ = fullest_;
  for (const Shipment& now : shipments_)
    round.changed += was_used[by_request_.find(now.bidder, now.object)] ? 0 : 1;
  return round;
}

bool Bidding::trade(Market& market, std::size_t bids_per_node, const Effort& effort) {
  constexpr std::size_t kSlice = 1 << 15;
  const std::size_t most = bids_per_node * (demands_.size() + capacities_.size());
  bool is_done = false;
  do {
    const std::size_t before = market.bids();
    is_done = market.bid(std::min(kSlice, most - before));
    effort.bids += market.bids() - before;
  } while (!is_done && market.bids() < most && effort.goes_on());
  shipments_ = market.shipments();
  return is_done;
}

void Bidding::swap_sides() {
  for (Shipment& shipment : shipments_) std::swap(shipment.bidder, shipment.object);
}

Guess Bidding::guess() const {
  Guess guess;
  const auto limit = static_cast<double>(kUnmetCost.units) / 4;
  for (const double price : prices_) {
    const bool scarce = price > unmet_cost_ / 2;
    const double real = std::clamp(price - (scarce ? unmet_cost_ : 0), -limit, limit);
    guess.prices.push_back(Cost{std::llround(real)} + (scarce ? kUnmetCost : Cost{}));
  }
  for (const auto [request, server, amount] : shipments_)
    guess.routes.push_back({RequestId{request}, ServerId{server}, Amount{amount}});
  return guess;
}

}  // namespace dts
