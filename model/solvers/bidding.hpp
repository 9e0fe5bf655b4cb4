// Comes close to the optimum of a sparse problem by rounds of bids, each with a smaller ε.
//
// In a round the requests bid for the servers. If that leaves a server with both room and a price,
// the servers then bid for the requests. It all runs in floating point, and proves nothing.
#pragma once

#include <optional>

#include "model/solvers/market.hpp"

namespace dts {

/// Routes that fit, and prices under which they are nearly the cheapest. Either may be empty.
struct Guess {
  std::vector<Route> routes;
  std::vector<Cost> prices;
};

struct Round {
  double epsilon = 0;
  std::size_t bids = 0;
  std::size_t changed = 0;  ///< Routes that the round before did not have.
  bool is_finest = false;   ///< No smaller ε would tell more.
  bool is_cut_short = false;
};

/// How much more than for its cheapest arc a typical request would pay for the one so many places
/// down, or for its median one. It is at least 1. `prices` may be empty.
double typical_gap(const Table& table, std::span<const Cost> prices, std::size_t place = 6);

class Bidding {
 public:
  /// Every route of the guess must be one of the table's.
  Bidding(const Table& table, const Guess& guess);

  /// How far the prices have to go is not known, so this widens ε while the round drags on.
  Round first_round(double epsilon, const Effort& effort);
  Round next_round(double epsilon, const Effort& effort);

  Guess guess() const;

  /// From the requests' side.
  const ArcLists& arcs() const { return by_request_; }
  const std::vector<Shipment>& shipments() const { return shipments_; }
  const std::vector<double>& prices() const { return prices_; }

  /// What stands for M in these prices.
  double unmet_cost() const { return unmet_cost_; }

 private:
  Round run_round(double epsilon, std::size_t bids_per_node, const Effort& effort);
  bool trade(Market& market, std::size_t bids_per_node, const Effort& effort);
  void swap_sides();

  ArcLists by_request_;
  ArcLists by_server_;
  std::span<const Amount> capacities_;
  std::vector<Amount> demands_;
  double unmet_cost_;
  std::vector<double> prices_;
  std::vector<Shipment> shipments_;
  std::vector<Shipment> fullest_;  ///< Of those between rounds, the last that served the most.
  Market forward_;
  std::optional<Market> backward_;
};

}  // namespace dts
