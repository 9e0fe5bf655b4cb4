// From the result of bidding to a basis of the simplex.
//
// Without its cycles the plan is a forest. Its trees are joined by arcs with no flow, each tree at
// the least prices that keep the others' requests away from it. Dijkstra's method finds those, in
// the order that the bids' prices suggest. If the plan was the best, so is the basis.
#pragma once

#include "model/solvers/basis.hpp"
#include "model/solvers/bidding.hpp"

namespace dts {

Basis cross_over(const Bidding& bidding, const Table& table);

}  // namespace dts
