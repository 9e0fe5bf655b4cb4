#pragma once

#include <algorithm>

#include "actors/protocol/setup.hpp"

namespace dts::auction {

/// The constants of an auction, which every actor works out alike from the common data.
struct Terms {
  explicit Terms(const Common& common)
      : servers(static_cast<Total>(common.sites.size())),
        scale(2 * servers + 1),
        range(scale * std::max<Total>(1, (common.greatest_cost - common.least_cost).units)),
        greatest_cost(scale * common.greatest_cost.units),
        unmet_cost(greatest_cost + (servers - 1) * range + scale),
        widest_step(servers * range) {}

  Total servers;
  Total scale;  ///< A cycle has at most 2n sources, so with costs times 2n + 1, ε = 1 is exact.
  Total range;
  Total greatest_cost;
  Total unmet_cost;  ///< Just above any path that serves one more unit. A larger one slows bidding.
  Total widest_step;
};

}  // namespace dts::auction
