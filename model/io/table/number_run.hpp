// The middle of a long row of short, plain numbers, at four bytes a cell.
//
// A dense table has millions of such cells, and only its rim decides its layout.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace dts::io {

enum class Separator : char;

struct NumberRun {
  /// Stands for a blank, or another way to say "no route".
  static constexpr std::int32_t kNone = INT32_MIN;

  /// The cells at each end of a row that are never part of a run.
  static constexpr std::size_t kRim = 5;

  std::string_view text;             ///< The cells, each with the separator after it.
  std::vector<std::int32_t> values;  ///< In units of 10^-places.
  std::int32_t largest = 0;          ///< In size, whatever its sign.
  std::size_t nones = 0;

  int places = 0;
  unsigned places_seen = 0;  ///< Bit p: some number has p places, trailing zeros aside.

  /// A cell with a dot or a comma, if there is any, and all have the same. Where one cannot be read
  /// as thousands, it is such a one.
  std::string_view witness = {};
};

/// The run at the start of the text, which a zero byte must follow. It is empty unless it is long.
NumberRun take_number_run(std::string_view text, Separator separator);

}  // namespace dts::io
