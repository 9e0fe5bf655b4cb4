#include "model/arrays/numbers.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <limits>

#include "model/errors.hpp"

namespace dts::arrays {
namespace {

static_assert(std::numeric_limits<Wide>::digits >= 64);

struct Half {
  std::uint16_t bits;

  explicit operator Wide() const { return static_cast<double>(*this); }
  explicit operator double() const {
    const int exponent = bits >> 10 & 31;
    const int fraction = bits & 1023;
    const double special = fraction == 0 ? HUGE_VAL : std::nan("");
    const double size = exponent == 31 ? special
                                       : std::ldexp(fraction + (exponent == 0 ? 0 : 1024),
                                                    std::max(exponent, 1) - 25);
    return bits >> 15 == 0 ? size : -size;
  }
};

template <class Stored, bool IsSwapped>
struct Loader {
  Stored operator()(const char* at) const {
    std::array<char, sizeof(Stored)> bytes{};
    if constexpr (IsSwapped) std::reverse_copy(at, at + bytes.size(), bytes.begin());
    Stored number;
    std::memcpy(&number, IsSwapped ? bytes.data() : at, sizeof number);
    return number;
  }
};

template <class Stored, class... Wider, class Use>
void with_width(const Numbers& numbers, Use use) {
  if (numbers.width == sizeof(Stored))
    return numbers.is_swapped ? use(Loader<Stored, true>{}) : use(Loader<Stored, false>{});
  if constexpr (sizeof...(Wider) > 0) return with_width<Wider...>(numbers, use);
  fail("numbers of {} bytes are not supported", numbers.width);
}

template <class Use>
void with_loader(const Numbers& numbers, Use use) {
  if (numbers.kind == Kind::kFloat) return with_width<double, float, Half, Wide>(numbers, use);
  if (numbers.kind == Kind::kSigned)
    return with_width<std::int64_t, std::int32_t, std::int16_t, std::int8_t>(numbers, use);
  with_width<std::uint64_t, std::uint32_t, std::uint16_t, std::uint8_t>(numbers, use);
}

const char* address_of(const Numbers& numbers, std::size_t row, std::size_t column) {
  return static_cast<const char*>(numbers.data) +
         static_cast<std::ptrdiff_t>(row) * numbers.row_stride +
         static_cast<std::ptrdiff_t>(column) * numbers.column_stride;
}

}  // namespace

Wide Numbers::at(std::size_t row, std::size_t column) const {
  Wide number = 0;
  with_loader(*this,
              [&](auto load) { number = static_cast<Wide>(load(address_of(*this, row, column))); });
  return number;
}

/// The inner loop runs along the shorter stride.
template <class Real>
void Numbers::read_columns(std::size_t first, std::size_t count, Real* out) const {
  const bool is_down = count == 1 || std::abs(row_stride) <= std::abs(column_stride);
  const std::ptrdiff_t step = is_down ? row_stride : column_stride;
  with_loader(*this, [&](auto load) {
    for (std::size_t line = 0; line < (is_down ? count : rows); ++line) {
      const char* from =
          is_down ? address_of(*this, 0, first + line) : address_of(*this, line, first);
      Real* to = out + (is_down ? line * rows : line);
      const std::size_t gap = is_down ? 1 : rows;
      for (std::ptrdiff_t i = 0, end = static_cast<std::ptrdiff_t>(is_down ? rows : count); i < end;
           ++i)
        to[i * gap] = static_cast<Real>(load(from + i * step));
    }
  });
}

template void Numbers::read_columns(std::size_t, std::size_t, double*) const;
template void Numbers::read_columns(std::size_t, std::size_t, Wide*) const;

}  // namespace dts::arrays
