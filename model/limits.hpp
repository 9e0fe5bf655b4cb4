// What the readers accept. docs/formats.md states the same limits to users.
#pragma once

#include "model/types.hpp"

namespace dts::limits {

inline constexpr std::size_t kFileBytes = std::size_t{2} << 30;
inline constexpr std::size_t kLineBytes = std::size_t{64} << 20;
inline constexpr std::size_t kNameBytes = 4096;
inline constexpr std::size_t kNumberBytes = 400;
inline constexpr std::size_t kCdnServers = 10'000;
inline constexpr std::size_t kNodes = 50'000'000;  ///< Requests, or the nodes of a DIMACS file.
inline constexpr std::size_t kArcs = 200'000'000;
inline constexpr int kDecimalPlaces = 30;

/// What a workbook of this size may unpack to. Real sheets pack to no less than a fiftieth.
constexpr std::size_t max_unpacked_bytes(std::size_t packed) {
  const std::size_t bytes = (std::size_t{32} << 20) + 100 * packed;
  return bytes < kFileBytes ? bytes : kFileBytes;
}

/// All capacities and demands together, in units. It is under 2^62, so no sum of amounts overflows.
inline constexpr std::int64_t kAmountUnits = 4'000'000'000'000'000'000;

/// The largest cost, in units. A path in a basis has at most two arcs per server.
constexpr std::int64_t max_cost_units(std::size_t servers) {
  return kUnmetCost.units / (8 * (static_cast<std::int64_t>(servers) + 1));
}

}  // namespace dts::limits
