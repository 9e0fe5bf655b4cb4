// The few arcs of a full table, or of long lists, that look best under given prices, as a sparse
// problem.
#pragma once

#include <algorithm>

#include "model/solvers/bidding.hpp"

namespace dts {

struct ListedArc {
  std::uint32_t request;
  std::uint32_t server;
  Cost cost;
};

/// What is known of a table's solution so far.
struct Sketch {
  Guess guess;

  /// Those of earlier lists. The coarse tables' arcs span the gaps that near neighbours leave.
  std::vector<ListedArc> arcs = {};

  /// How far the prices may be off.
  double reach = 0;

  /// Rounding splits ties by gaps up to `noise`, which say nothing of the scale of prices. Then
  /// `coarse_gap` does.
  double noise = 0;
  double coarse_gap = 0;

  /// How many times its usual ε the next first round needs, on this table and on a finer one.
  double widening = 1;
  double finer_widening = 1;

  /// Bids blur ties, so this remembers that the table or a coarser one has shown some. A gap that
  /// is far below the last list's counts as one: it is such a blur, or lies within a tight cluster.
  bool has_ties = false;
  double last_gap = 0;

  bool is_tie(double gap) const { return gap <= std::max(noise, 1.0); }
};

class Shortlist {
 public:
  /// One pass finds each request's cheapest arcs, and for each server the requests that come
  /// nearest to choosing it. The sketch's arcs are added, and its routes, so that all of them fit.
  Shortlist(const Table& full, const Sketch& sketch, unsigned threads);

  Table table() const { return {network_, capacities_, requests_}; }
  std::vector<ListedArc> arcs() const;

  /// The share of the guess's routes that cost more than their request's cheapest arc by so much.
  double share_off(const Guess& guess, double by) const;

  /// Lowers each cost that is further than `reach` from its request's cheapest, and says which.
  /// Where the list lacks an arc, prices then rise by that much, and not out of all proportion.
  std::vector<bool> soften(std::span<const Cost> prices, double reach);

 private:
  std::span<const Amount> capacities_;
  Network network_;
  std::vector<Request> requests_;
  std::vector<Cost> least_;  ///< By request: its least cost plus price in the full table, or M.
};

}  // namespace dts
