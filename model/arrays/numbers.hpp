// Numbers in somebody else's memory, of any type and in any layout.
#pragma once

#include <cstddef>
#include <cstdint>

namespace dts::arrays {

/// It holds every 64-bit integer and every double exactly.
using Wide = long double;

enum class Kind { kSigned, kUnsigned, kFloat };

struct Numbers {
  const void* data = nullptr;
  Kind kind = Kind::kFloat;
  std::size_t width = sizeof(double);  ///< Of one, in bytes, as are the strides.
  std::size_t rows = 0;
  std::ptrdiff_t row_stride = 0;
  std::size_t columns = 1;
  std::ptrdiff_t column_stride = 0;
  bool is_swapped = false;  ///< Its bytes are in the other order than this machine's.

  Wide at(std::size_t row, std::size_t column = 0) const;

  /// Writes so many columns, one after the other. `Real` is double or `Wide`.
  template <class Real>
  void read_columns(std::size_t first, std::size_t count, Real* out) const;
};

}  // namespace dts::arrays
