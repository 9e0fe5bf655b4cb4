// A task's costs as the cells of a network, which is the only copy of them that is made.
#pragma once

#include <cmath>
#include <vector>

#include "model/arrays/task.hpp"
#include "model/network.hpp"

namespace dts::arrays {

/// Of the finite costs, and 0.
struct Range {
  Wide lowest = 0;
  Wide highest = 0;
  Wide finest = 0;  ///< The least size of those that are not 0, or else 1.
};

/// Least loads take one more server, and one more site for each supplier. That site's demand is the
/// room that the supplier may leave, and goes to it or to the new server, at no cost.
class Cells {
 public:
  /// Refuses NaN, and an infinite gain.
  explicit Cells(const Task& task);

  /// What one of the costs here stands for. Decimals, and whole costs that were divided by their
  /// largest, would lose their ties to rounding, which slows the solver, so they are made whole
  /// again.
  double quantum() const { return quantum_; }

  const Range& range() const { return range_; }

  /// A guess at a cost that no best plan pays.
  Wide likely_cap() const;

  /// The finest scale that `fill` has room for. Whole costs are not magnified, since the solver
  /// takes a unit for the size of their rounding.
  int exponent_for(Wide cap, std::size_t servers) const;

  /// Its costs are not set yet.
  Network make_network() const;

  /// To be minimised, so a profit is negated. It is infinite where there is no route.
  Wide cost(const Network& network, SiteId site, ServerId server) const;

  /// Sets each cell to min(cost, cap) · 2^exponent, rounded down.
  void fill(Network& network, Wide cap, int exponent) const;

 private:
  struct Pair {
    std::uint32_t site;
    std::uint32_t server;
    std::size_t at;
  };

  void list_pairs();
  void find_quantum();
  Wide in_quanta(Wide cost) const { return quantum_ == 1 ? cost : std::rint(cost / quantum_); }
  Wide listed_cost(const Pair& pair) const { return sign_ * task_.costs.numbers.at(pair.at); }

  /// Calls `use` with the costs, a few whole sites at a time, while it returns true.
  template <class Real, class Use>
  void for_each_block(Use use) const;
  template <class Real>
  Range measure() const;
  template <class Real>
  void fill_as(Network& network, Wide cap, int exponent) const;

  const Task& task_;
  double sign_;
  std::size_t suppliers_;
  std::size_t demands_;
  std::vector<Pair> pairs_;  ///< Of a sparse task, in the network's order.
  Range range_;
  double quantum_ = 1;
  bool are_whole_ = false;
  bool needs_wide_ = false;
};

}  // namespace dts::arrays
