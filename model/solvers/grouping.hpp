// Groups the rows of a table, or its columns, that have nearly the same costs.
//
// A table need not come from points, but its costs at a few landmarks serve as coordinates, once
// their mean is taken off. Where costs have no such structure, the groups are a random sample.
#pragma once

#include <span>
#include <vector>

#include "model/types.hpp"

namespace dts {

inline constexpr std::size_t kLandmarks = 8;

struct Groups {
  std::size_t size = 1;                ///< Of each but the last.
  std::vector<std::uint32_t> members;  ///< Group after group, each starting with its most central.
  std::vector<Amount> amounts;         ///< By group.

  std::size_t count() const { return amounts.size(); }
  std::uint32_t centre(std::size_t group) const { return members[group * size]; }
};

/// `costs` has `kLandmarks` for each amount.
Groups find_groups(std::span<const Cost> costs, std::span<const Amount> amounts, std::size_t size);

}  // namespace dts
