#include "model/solvers/market.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <utility>

#include "model/large_pages.hpp"

namespace dts {
namespace {

constexpr std::size_t kMostArcsToScan = 64;

// In this form each is one instruction, and never a branch.
double lesser(double a, double b) { return a < b ? a : b; }
double greater(double a, double b) { return a > b ? a : b; }

template <class Entry>
void sift_down(Entry* heap, std::size_t size, std::size_t at, Entry entry) {
  for (std::size_t child = 2 * at + 1; child < size; child = 2 * at + 1) {
    child += child + 1 < size && heap[child + 1].key < heap[child].key ? 1 : 0;
    if (heap[child].key >= entry.key) break;
    heap[at] = heap[child];
    at = child;
  }
  heap[at] = entry;
}

template <class Entry, class Key>
void refresh_top(Entry* heap, std::size_t size, Key key_of) {
  while (true) {
    const double key = heap[0].key = key_of(heap[0]);
    if (size == 1 || key <= lesser(heap[1].key, heap[size > 2 ? 2 : 1].key)) return;
    sift_down(heap, size, 0, heap[0]);
  }
}

}  // namespace

Market::Market(MarketSide bidders, MarketSide objects, double escape)
    : arcs_(bidders.arcs),
      amounts_(bidders.amounts),
      offered_(objects),
      escape_(escape),
      bidders_(arcs_.nodes()),
      objects_(objects.arcs.nodes()),
      parcels_(std::make_unique_for_overwrite<Parcel[]>(arcs_.heads.size())),
      wanted_(std::make_unique_for_overwrite<Wanted[]>(arcs_.heads.size())),
      order_(bidders_.size()),
      waiting_(bidders_.size()) {
  prefer_large_pages(parcels_.get(), arcs_.heads.size() * sizeof(Parcel));
}

void Market::open(std::vector<double> prices, std::span<const Shipment> shipments, double epsilon) {
  prices_ = std::move(prices);
  epsilon_ = epsilon;
  held_.assign(arcs_.heads.size() / 64 + 1, 0);
  for (Index o = 0; o < objects_.size(); ++o)
    objects_[o] = {offered_.amounts[o].units, offered_.arcs.begin[o], 0};
  for (Index b = 0; b < bidders_.size(); ++b) {
    const Index first = arcs_.begin[b];
    const Index count = arcs_.begin[b + 1] - first;
    bidders_[b] = {least_offer(b), amounts_[b].units, first, count, 0, b};
    for (Index i = count > kMostArcsToScan ? count : 0; i-- > 0;)
      sift_down(&wanted_[first], count, i, {offer(first + i), first + i});
  }
  for (const auto [b, object, amount] : shipments) {
    const Index arc = arcs_.find(b, object);
    if (offer(arc) <= bidders_[b].label + epsilon) add_parcel(b, arc, amount);
  }
  bids_ = 0;
  std::iota(order_.begin(), order_.end(), 0);
  line_up();
}

/// The next raise is due after bids that take about as long as it does.
void Market::line_up() {
  waiting_.clear();
  for (Index place = 0; place < order_.size(); ++place) {
    bidders_[order_[place]].place = place;
    if (bidders_[order_[place]].excess > 0) waiting_.add(place);
  }
  next_raise_ = bids_ + (8 * (bidders_.size() + objects_.size()) + arcs_.heads.size()) / 10;
}

bool Market::bid(std::size_t most) {
  for (most += bids_; !waiting_.empty() && bids_ < most; ++bids_) {
    if (bids_ > next_raise_) raise_by_distance();
    const Index b = order_[waiting_.take()];
    Bidder& bidder = bidders_[b];
    const Choice choice = bidder.arcs > kMostArcsToScan ? choose_by_heap(bidder) : choose(bidder);
    if (choice.best >= escape_) {
      bidder.label = escape_;
      continue;
    }
    const bool is_whole = bidder.parcels == (is_held(choice.arc) ? 1 : 0);
    bidder.label = is_whole ? lesser(choice.second, escape_) : choice.best;
    add_parcel(b, choice.arc, bidder.excess);
    settle(arcs_.heads[choice.arc]);
  }
  return waiting_.empty();
}

double Market::least_offer(Index bidder) const {
  double least = escape_;
  for (Index arc = arcs_.begin[bidder]; arc < arcs_.begin[bidder + 1]; ++arc)
    least = lesser(offer(arc), least);
  return least;
}

/// An offer carries its arc's place in its last bits, so that there is no branch to mispredict.
inline Market::Choice Market::choose(const Bidder& bidder) const {
  constexpr std::uint64_t kPlaces = kMostArcsToScan - 1;
  double best = HUGE_VAL;
  double second = HUGE_VAL;
  for (std::size_t i = 0; i < bidder.arcs; ++i) {
    const auto bits = std::bit_cast<std::uint64_t>(offer(bidder.first_arc + i));
    const auto marked = std::bit_cast<double>((bits & ~kPlaces) | i);
    second = lesser(second, greater(marked, best));
    best = lesser(marked, best);
  }
  const auto place = static_cast<Index>(std::bit_cast<std::uint64_t>(best) & kPlaces);
  return {bidder.first_arc + place, best, second};
}

/// The second best may be out of date, and so too low, which only makes the bid smaller.
Market::Choice Market::choose_by_heap(const Bidder& bidder) {
  Wanted* heap = &wanted_[bidder.first_arc];
  refresh_top(heap, bidder.arcs, [&](const Wanted& wanted) { return offer(wanted.arc); });
  return {heap[0].arc, heap[0].key, lesser(heap[1].key, heap[2].key)};
}

/// A parcel that grows is one that was nearly evicted, and so is near the top of its heap.
inline void Market::add_parcel(Index b, Index arc, std::int64_t amount) {
  Object& object = objects_[arcs_.heads[arc]];
  Parcel* heap = &parcels_[object.first_parcel];
  object.room -= amount;
  bidders_[b].excess -= amount;
  if (is_held(arc)) {
    while (heap->arc != arc) ++heap;
    heap->amount += amount;
    return;
  }
  held_[arc / 64] ^= std::uint64_t{1} << arc % 64;
  ++bidders_[b].parcels;
  const double key = bidders_[b].label - arcs_.costs[arc];
  std::size_t at = object.parcels++;
  for (; at > 0 && key < heap[(at - 1) / 2].key; at = (at - 1) / 2) heap[at] = heap[(at - 1) / 2];
  heap[at] = {key, arcs_.costs[arc], amount, arc, b};
}

/// A full object raises its price as far as its weakest parcel allows, and evicts what does not
/// fit. A rise is at least ε/2, so that no amount can go round a cycle without one.
inline void Market::settle(Index o) {
  Object& object = objects_[o];
  Parcel* heap = &parcels_[object.first_parcel];
  while (object.room <= 0 && object.parcels > 0) {
    refresh_top(heap, object.parcels,
                [&](const Parcel& parcel) { return bidders_[parcel.bidder].label - parcel.cost; });
    Parcel& weakest = heap[0];
    prices_[o] = weakest.key + epsilon_ / 2 >= prices_[o] ? weakest.key + epsilon_ : prices_[o];
    if (object.room == 0) return;
    Bidder& loser = bidders_[weakest.bidder];
    __builtin_prefetch(&arcs_.heads[loser.first_arc]);
    __builtin_prefetch(&arcs_.costs[loser.first_arc]);
    const std::int64_t evicted = std::min(-object.room, weakest.amount);
    if (loser.excess == 0) waiting_.add(loser.place);
    loser.excess += evicted;
    object.room += evicted;
    if ((weakest.amount -= evicted) > 0) return;
    held_[weakest.arc / 64] ^= std::uint64_t{1} << weakest.arc % 64;
    --loser.parcels;
    --object.parcels;
    sift_down(heap, object.parcels, 0, heap[object.parcels]);
  }
}

/// Raises every price and label by its distance from an object with room, or from an escape. Bids
/// would do the same, but ε by ε. Distances are counted in steps of ε/2, and rounded down.
void Market::raise_by_distance() {
  constexpr double kSet = -HUGE_VAL;
  const auto objects = static_cast<Index>(objects_.size());
  nearest_.clear();
  steps_ = 0;
  raised_.assign(objects + bidders_.size(), HUGE_VAL);
  for (Index o = 0; o < objects; ++o) {
    if (objects_[o].room > 0) reach(o, prices_[o], prices_[o]);
  }
  std::size_t unreached = 0;
  for (Index b = 0; b < bidders_.size(); ++b) {
    reach(objects + b, bidders_[b].label, escape_);
    unreached += bidders_[b].excess > 0 ? 1 : 0;
  }
  std::size_t place = order_.size();
  while (unreached > 0) {
    const RisingQueue::Entry nearest = nearest_.pop();
    const double level = std::exchange(raised_[nearest.node], kSet);
    if (level == kSet) continue;
    steps_ = nearest.key;
    if (nearest.node < objects) {
      reach_from_object(nearest.node, level);
    } else {
      const Index b = order_[--place] = nearest.node - objects;
      unreached -= bidders_[b].excess > 0 ? 1 : 0;
      reach_from_bidder(b, level);
    }
  }
  const double rise = epsilon_ / 2 * static_cast<double>(steps_);
  for (Index o = 0; o < objects; ++o) prices_[o] += raised_[o] == kSet ? 0 : rise;
  for (Index b = 0; b < bidders_.size(); ++b) {
    if (raised_[objects + b] == kSet) continue;
    bidders_[b].label += rise;
    order_[--place] = b;
  }
  line_up();
}

inline void Market::reach(Index node, double old, double wanted) {
  const double exact = lesser(greater((wanted - old) * (2 / epsilon_), 0), 0x1p61);
  const auto steps = std::max(static_cast<std::int64_t>(steps_), static_cast<std::int64_t>(exact));
  raised_[node] = old + epsilon_ / 2 * static_cast<double>(steps);
  nearest_.push(steps, node);
}

inline void Market::reach_from_object(Index object, double price) {
  prices_[object] = price;
  const ArcLists& arcs = offered_.arcs;
  const auto objects = static_cast<Index>(objects_.size());
  for (Index arc = arcs.begin[object], end = arcs.begin[object + 1]; arc < end; ++arc) {
    const Index b = arcs.heads[arc];
    if (arcs.costs[arc] + price < raised_[objects + b])
      reach(objects + b, bidders_[b].label, arcs.costs[arc] + price);
  }
}

inline void Market::reach_from_bidder(Index b, double label) {
  Bidder& bidder = bidders_[b];
  bidder.label = label;
  Index arc = bidder.first_arc;
  for (Index left = bidder.parcels; left > 0; --left, ++arc) {
    while (held_[arc / 64] >> arc % 64 == 0) arc = (arc | 63) + 1;
    arc += std::countr_zero(held_[arc / 64] >> arc % 64);
    const Index o = arcs_.heads[arc];
    const double limit = label + epsilon_ - arcs_.costs[arc];
    if (limit < raised_[o]) reach(o, prices_[o], limit);
  }
}

std::vector<Shipment> Market::shipments() const {
  std::vector<Shipment> all;
  all.reserve(bidders_.size() + objects_.size());
  for (Index o = 0; o < objects_.size(); ++o) {
    for (const Parcel& parcel :
         std::span{parcels_.get() + objects_[o].first_parcel, objects_[o].parcels})
      all.push_back({parcel.bidder, o, parcel.amount});
  }
  return all;
}

std::vector<double> Market::prices_of_bidders() const {
  std::vector<double> prices(bidders_.size());
  for (Index b = 0; b < prices.size(); ++b) prices[b] = -least_offer(b);
  return prices;
}

bool Market::has_room_above(double price) const {
  for (Index o = 0; o < objects_.size(); ++o) {
    if (objects_[o].room > 0 && prices_[o] > price) return true;
  }
  return false;
}

}  // namespace dts
