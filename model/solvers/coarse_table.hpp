// A full table of costs in 32 bits a cell, which prices twice as fast and takes half the cache.
//
// A cell holds the cost's leading bits above its server's id, so the least sum of cell and price
// names its own server. Rounding and overflow can make that the wrong one. It is therefore only a
// candidate, whose reduced cost the caller works out exactly.
#pragma once

#include <array>
#include <span>

#include "model/network.hpp"
#include "model/solvers/aligned.hpp"
#include "model/solvers/row_scan.hpp"

namespace dts {

class CoarseTable {
 public:
  static constexpr std::size_t kLeastServers = 8;

  /// Every request must have all the servers as its replicas.
  CoarseTable(const Network& network, std::span<const Request> requests);

  /// The prices must be padded to a multiple of 16.
  void set_prices(const Cost* prices) { coarsen_prices(prices, stride_, scale_, prices_.data()); }

  /// For four requests in a row, the server that looks cheapest. `first` is a multiple of 4, and
  /// past the last request any server may be named.
  std::array<std::uint32_t, 4> candidates(std::size_t first) const {
    return least_of_four_rows(&cells_[first * stride_], prices_.data(), stride_, scale_);
  }

 private:
  std::size_t stride_;
  Coarsening scale_;
  AlignedVector<std::int32_t> cells_;
  AlignedVector<std::int32_t> prices_;
};

}  // namespace dts
