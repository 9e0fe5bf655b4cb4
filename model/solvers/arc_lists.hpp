// The arcs of a sparse problem, listed from either side.
#pragma once

#include <vector>

#include "model/solvers/table.hpp"

namespace dts {

/// Node i has the arcs from `begin[i]` to `begin[i + 1]`, by rising head. Costs are rounded to
/// doubles, which does no harm, since a start only guesses.
struct ArcLists {
  using Index = std::uint32_t;

  std::vector<Index> begin{0};
  std::vector<Index> heads;
  std::vector<double> costs;

  std::size_t nodes() const { return begin.size() - 1; }

  /// The arc must exist.
  Index find(Index node, Index head) const {
    Index arc = begin[node];
    for (Index left = begin[node + 1] - arc; left > 1; left -= left / 2)
      arc += heads[arc + left / 2] <= head ? left / 2 : 0;
    return arc;
  }
};

ArcLists arcs_by_request(const Table& table);
ArcLists turned_round(const ArcLists& arcs, std::size_t heads);

}  // namespace dts
