#pragma once

#include <cstddef>
#include <numeric>

namespace dts {

/// Steps of this size, round and round, visit every position once. Being near the golden section,
/// they spread evenly at every stage.
inline std::size_t scattering_stride(std::size_t count) {
  std::size_t stride = count * 382 / 1000;
  while (std::gcd(stride, count) != 1) ++stride;
  return stride;
}

}  // namespace dts
