// A smaller table that stands for a full one, and the way back from its solution.
#pragma once

#include "model/solvers/grouping.hpp"
#include "model/solvers/shortlist.hpp"

namespace dts {

/// Each group of servers or requests has its members' amounts, and the costs of its centre.
class CoarseLevel {
 public:
  CoarseLevel(const Table& fine, unsigned threads);

  Table table() const {
    return {keeps_servers() ? fine_.network : network_, servers_.amounts, requests_};
  }

  /// Shares each route out among the members of its groups, and gives every server the least price
  /// at which no group's centre would prefer it.
  Sketch refine(const Sketch& coarse, unsigned threads) const;

 private:
  /// Then the costs are not copied.
  bool keeps_servers() const { return servers_.size == 1; }

  std::vector<Cost> extend_prices(const std::vector<Cost>& coarse, unsigned threads) const;

  const Table& fine_;
  Groups servers_;
  Groups sites_;
  Network network_;
  std::vector<Request> requests_;
};

}  // namespace dts
