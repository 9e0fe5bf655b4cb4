// The arcs that pivots draw on.
//
// Late in a run few are negative, and to find each would take a sweep of a large set. So the search
// then keeps to the requests that are nearest to moving, for as long as those yield any.
#pragma once

#include <optional>
#include <vector>

#include "model/solvers/basis.hpp"

namespace dts {

struct Entering {
  Basis::Arc arc;
  Cost reduced;
};

class WorkingSet {
 public:
  explicit WorkingSet(std::vector<Basis::Arc> arcs) : all_{std::move(arcs)} {}

  /// More may be appended. A request's arcs should be side by side.
  std::vector<Basis::Arc>& arcs() { return all_.arcs; }
  std::size_t size() const { return all_.arcs.size(); }

  /// A negative arc, if there is any.
  std::optional<Entering> search(const Basis& basis);

 private:
  struct Ring {
    std::vector<Basis::Arc> arcs;
    std::size_t cursor = 0;
    std::size_t read = 0;

    std::optional<Entering> search(const Basis& basis);
  };

  void narrow(const Basis& basis);

  Ring all_;
  Ring near_;
};

}  // namespace dts
