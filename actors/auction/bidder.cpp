#include "actors/auction/bidder.hpp"

#include <algorithm>

#include "model/errors.hpp"

namespace dts::auction {

void Bidder::on(Address from, Announce announce) {
  std::vector<Item>& items = items_[from.site];
  for (const Listing& listing : announce.listings) items.push_back({listing, {}, {}});
  for (std::size_t i = 0; i < items.size(); ++i) {
    items[i].own = {};
    items[i].rivals.assign(1, {items[i].listing.demand, announce.prices.at(i)});
  }
  level_.reset();
  ++heard_;
  bid_if_ready();
}

void Bidder::on(Address from, Award award) {
  std::vector<Item>& items = items_.at(from.site);
  for (Standing& standing : award.standings) {
    Item& item = items.at(standing.item);
    item.own = standing.own;
    item.rivals = std::move(standing.rivals);
  }
  ++heard_;
  bid_if_ready();
}

void Bidder::on(Address, Call call) {
  call_ = call;
  bid_if_ready();
}

void Bidder::bid_if_ready() {
  if (!call_ || heard_ < call_->awaited) return;
  Bidden bidden;
  for (auto& [holder, bid] : make_bids(call_->epsilon)) {
    bid.level = level_.value();
    bidden.holders.push_back(holder);
    port_.send(holder_at(holder), std::move(bid));
  }
  call_.reset();
  port_.send(port_.common().coordinator(), std::move(bidden));
}

/// The one item in which all that the source holds and wants lies, if there is one.
const Bidder::Item* Bidder::sole_item(std::span<const Candidate> wanted) const {
  const Item* sole = wanted.front().item;
  Amount there = sole->own;
  for (const Candidate& lot : wanted) there += lot.item == sole ? lot.amount : Amount{};
  return there == supply_ ? sole : nullptr;
}

std::map<ServerId, Bid> Bidder::make_bids(Total epsilon) {
  Amount unplaced = supply_;
  std::vector<ServerId> holding;
  auto& heap = candidates_;
  heap.clear();
  for (const auto& [holder, items] : items_) {
    for (const Item& item : items) {
      unplaced -= item.own;
      if (item.own.positive() && (holding.empty() || holding.back() != holder))
        holding.push_back(holder);
      for (const RivalLot& lot : item.rivals) {
        heap.push_back({-item.listing.cost - lot.price, &item, lot.amount, holder});
      }
    }
  }
  if (!unplaced.positive()) return {};

  std::make_heap(heap.begin(), heap.end());
  const auto pop = [&] {
    std::pop_heap(heap.begin(), heap.end());
    heap.pop_back();
  };
  std::vector<Candidate> wanted;
  while (unplaced.positive()) {
    ensure(!heap.empty(), "a source reaches enough demand for all its supply");
    Candidate& taken = wanted.emplace_back(heap.front());
    taken.amount = std::min(taken.amount, unplaced);
    unplaced -= taken.amount;
    if (!(heap.front().amount -= taken.amount).positive()) pop();
  }
  const Item* sole = sole_item(wanted);
  while (!heap.empty() && heap.front().item == sole) pop();
  const Total next_best =
      heap.empty() ? wanted.back().value - terms_.widest_step : heap.front().value;

  std::map<ServerId, Bid> bids;
  if (!level_ || 2 * (next_best - *level_) <= epsilon) {
    level_ = next_best - epsilon;
    for (const ServerId holder : holding) bids[holder];  // Its lots there must be repriced.
  }
  for (const Candidate& lot : wanted) {
    const auto item = static_cast<std::uint32_t>(lot.item - items_[lot.holder].data());
    bids[lot.holder].wants.push_back({item, lot.amount});
  }
  return bids;
}

}  // namespace dts::auction
