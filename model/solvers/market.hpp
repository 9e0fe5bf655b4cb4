// One side of a problem bids for the other, as in Bertsekas's auction, and prices only rise.
//
// Either side can be the bidders. A bidder's label is at most the cost plus price of any of its
// arcs, and at most `escape`, at which it would rather keep its amount. It holds a parcel of an
// object only while that costs at most its label plus ε. A bidder whose whole amount is one parcel
// may have the label of its second best arc, which lets prices leap.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "model/solvers/arc_lists.hpp"
#include "model/solvers/rising_queue.hpp"
#include "model/solvers/turns.hpp"

namespace dts {

struct Shipment {
  ArcLists::Index bidder;
  ArcLists::Index object;
  std::int64_t amount;
};

struct MarketSide {
  const ArcLists& arcs;
  std::span<const Amount> amounts;
};

class Market {
  using Index = ArcLists::Index;

 public:
  Market(MarketSide bidders, MarketSide objects, double escape);

  /// Starts from these shipments, but for those that cost over ε too much.
  void open(std::vector<double> prices, std::span<const Shipment> shipments, double epsilon);

  /// Makes at most so many bids, and says whether every amount is placed or has escaped.
  bool bid(std::size_t most);

  /// Since it opened.
  std::size_t bids() const { return bids_; }

  std::vector<Shipment> shipments() const;
  const std::vector<double>& prices() const { return prices_; }

  /// Each bidder's least cost plus price, negated. Those are the prices when the sides swap.
  std::vector<double> prices_of_bidders() const;

  /// Whether an object with room has a price above this one.
  bool has_room_above(double price) const;

 private:
  struct Bidder {
    double label;
    std::int64_t excess;
    Index first_arc;
    Index arcs;
    Index parcels;
    Index place;  ///< In `order_`.
  };
  struct Object {
    std::int64_t room;
    Index first_parcel;
    Index parcels;
  };
  // The keys of both heaps only rise, so each is brought up to date when it comes to the top.
  struct Parcel {
    double key;  ///< The bidder's label less the cost.
    double cost;
    std::int64_t amount;
    Index arc;
    Index bidder;
  };
  struct Wanted {
    double key;  ///< The cost plus the price.
    Index arc;
  };
  struct Choice {
    Index arc;
    double best;
    double second;
  };

  double offer(std::size_t arc) const { return arcs_.costs[arc] + prices_[arcs_.heads[arc]]; }
  double least_offer(Index bidder) const;
  bool is_held(Index arc) const { return (held_[arc / 64] >> arc % 64 & 1) != 0; }
  Choice choose(const Bidder& bidder) const;
  Choice choose_by_heap(const Bidder& bidder);
  void add_parcel(Index bidder, Index arc, std::int64_t amount);
  void settle(Index object);
  void line_up();
  void raise_by_distance();
  void reach(Index node, double old, double wanted);
  void reach_from_object(Index object, double price);
  void reach_from_bidder(Index bidder, double label);

  const ArcLists& arcs_;
  std::span<const Amount> amounts_;
  MarketSide offered_;
  double escape_;
  double epsilon_ = 0;
  std::vector<double> prices_;
  std::vector<Bidder> bidders_;
  std::vector<Object> objects_;
  std::vector<std::uint64_t> held_;    ///< A bit for each arc that has a parcel.
  std::unique_ptr<Parcel[]> parcels_;  ///< A heap for each object.
  std::unique_ptr<Wanted[]> wanted_;   ///< A heap for each bidder with many arcs.
  std::vector<Index> order_;  ///< The bidders, the farthest from room first, so that amounts merge.
  Turns waiting_;
  std::size_t bids_ = 0;
  std::size_t next_raise_ = 0;

  // Of a raise. Its nodes are the objects and then the bidders.
  std::vector<double> raised_;  ///< The least new price or label so far, or -∞ once it is set.
  RisingQueue nearest_;
  std::uint64_t steps_ = 0;
};

}  // namespace dts
