#include "actors/auction/holder.hpp"

#include <algorithm>
#include <utility>

namespace dts::auction {
namespace {

Amount total_demand(const std::vector<Request>& requests) {
  Amount total;
  for (const Request& request : requests) total += request.demand;
  return total;
}

}  // namespace

Holder::Holder(const Port& port, HolderSetup setup)
    : Bidder(port, total_demand(setup.requests)), requests_(std::move(setup.requests)) {}

void Holder::list_items(Amount dummy_demand) {
  const auto reaches_last = [&](Address address, Total cost) {
    Source& source = sources_[address];
    source.address = address;
    source.reach.emplace_back(items_.size() - 1, cost);
  };
  for (const Request& request : requests_) {
    items_.push_back({request.demand, {{nullptr, request.demand, 0}}});
    port_.network().for_each_route(request, [&](ServerId server, Cost cost) {
      reaches_last(server_at(server), terms_.scale * cost.units);
    });
    reaches_last(port_.self(), terms_.unmet_cost);
  }
  if (!dummy_demand.positive()) return;
  items_.push_back({dummy_demand, {{nullptr, dummy_demand, terms_.greatest_cost}}});
  for (const ServerId site : port_.common().sites) {
    reaches_last(server_at(site), 0);
    reaches_last(holder_at(site), 0);
  }
}

/// Each item becomes one unowned lot at its lowest price. The dummy's starts 2ε higher, or sources
/// would flock to it and then take long to be priced out again.
void Holder::on(Address from, Open open) {
  const bool first = !std::exchange(opened_, true);
  if (first) list_items(open.dummy_demand);
  last_phase_ = ties();
  for (Item& item : items_) {
    const auto cheaper = [](const Lot& a, const Lot& b) { return a.price < b.price; };
    const Total lowest = std::min_element(item.lots.begin(), item.lots.end(), cheaper)->price;
    item.lots.assign(1, {nullptr, item.demand, lowest});
  }
  if (items_.size() > requests_.size()) items_.back().lots[0].price += 2 * open.last_epsilon;
  Assigned assigned{{}, {}, objective()};
  for (auto& [address, source] : sources_) {
    Announce announce;
    for (const auto& [item, cost] : source.reach) {
      if (first) announce.listings.push_back({cost, items_[item].demand});
      announce.prices.push_back(items_[item].lots[0].price);
    }
    source.heard_in = round_;
    assigned.losers.push_back(address);
    port_.send(address, std::move(announce));
  }
  port_.send(from, std::move(assigned));
}

void Holder::on(Address from, Bid bid) {
  bids_[from] = std::move(bid);
  assign_if_ready();
}

void Holder::on(Address, Close close) {
  close_ = close;
  assign_if_ready();
}

void Holder::on(Address, Rollback) { rolled_back_ = true; }

void Holder::on(Address, Gather) { port_.hand_in(rolled_back_ ? last_phase_ : ties()); }

void Holder::assign_if_ready() {
  if (!close_ || bids_.size() < close_->awaited) return;
  ++round_;
  std::vector<Item*> contested;
  for (const auto& [address, bid] : bids_) take_bid(sources_.at(address), bid, contested);
  for (Item* item : contested) award(*item, close_->epsilon);
  bids_.clear();
  close_.reset();
  Assigned assigned{{}, {}, objective()};
  for (auto& [address, source] : sources_) {
    if (!source.asked && !source.lost) continue;
    (source.lost ? assigned.losers : assigned.winners).push_back(address);
    answer(source);
  }
  port_.send(port_.common().coordinator(), std::move(assigned));
}

/// A new level reprices all the sender's lots, not just those that it asks for now.
void Holder::take_bid(Source& source, const Bid& bid, std::vector<Item*>& contested) {
  for (const auto& [index, cost] : source.reach) {
    for (Lot& lot : items_[index].lots) {
      if (lot.owner != &source || lot.price == -cost - bid.level) continue;
      lot.price = -cost - bid.level;
      items_[index].changed_in = round_;
    }
  }
  for (const Want& want : bid.wants) {
    const auto& [index, cost] = source.reach.at(want.item);
    Item& item = items_[index];
    if (!item.lots.back().fresh) contested.push_back(&item);
    item.lots.push_back({&source, want.amount, -cost - bid.level, cost, true});
    source.asked = true;
  }
}

/// New bids are docked ε/2, and incumbents win ties, so every change of hands raises a price.
void Holder::award(Item& item, Total epsilon) const {
  const auto rank = [&](const Lot& lot) { return 2 * lot.price - (lot.fresh ? epsilon : 0); };
  std::stable_sort(item.lots.begin(), item.lots.end(),
                   [&](const Lot& a, const Lot& b) { return rank(a) > rank(b); });
  std::vector<Lot> kept;
  Amount room = item.demand;
  for (const Lot& lot : item.lots) {
    const Amount amount = std::min(lot.amount, room);
    room -= amount;
    if (amount < lot.amount && lot.owner != nullptr) lot.owner->lost = true;
    if (!amount.positive()) continue;
    if (lot.fresh) item.changed_in = round_;
    const auto same = std::find_if(kept.begin(), kept.end(),
                                   [&](const Lot& other) { return other.owner == lot.owner; });
    if (same == kept.end()) {
      kept.push_back({lot.owner, amount, lot.price, lot.cost, false});
    } else {
      same->amount += amount;
    }
  }
  item.lots = std::move(kept);
}

void Holder::answer(Source& source) {
  Award award;
  for (std::uint32_t i = 0; i < source.reach.size(); ++i) {
    const Item& item = items_[source.reach[i].first];
    if (item.changed_in <= source.heard_in) continue;
    Standing& standing = award.standings.emplace_back(Standing{i, {}, {}});
    for (const Lot& lot : item.lots) {
      if (lot.owner == &source) {
        standing.own = lot.amount;
      } else {
        standing.rivals.push_back({lot.amount, lot.price});
      }
    }
  }
  source.heard_in = round_;
  source.asked = source.lost = false;
  port_.send(source.address, std::move(award));
}

std::vector<Tie> Holder::ties() const {
  std::vector<Tie> ties;
  for (RequestId id{0}; id < std::min(requests_.size(), items_.size()); ++id) {
    for (const Lot& lot : items_[id].lots) {
      if (lot.owner == nullptr || lot.owner->address.role != Role::kServer) continue;
      ties.push_back({id, lot.owner->address.site, lot.amount, false});
    }
  }
  return ties;
}

Objective Holder::objective() const {
  Objective objective{supply_.units, 0};
  for (const Tie& tie : ties()) {
    objective +=
        {-tie.amount.units, tie.amount * port_.network().cost(requests_[tie.request], tie.server)};
  }
  return objective;
}

}  // namespace dts::auction
