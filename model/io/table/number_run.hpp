// The middle of a long row of plain numbers, left where it is until its scale is known.
//
// A dense table has millions of such cells, and only its rim decides its layout.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "model/io/text/text.hpp"

namespace dts::io {

enum class Separator : char;

struct NumberRun {
  /// The cells at each end of a row that are never part of a run.
  static constexpr std::size_t kRim = 5;

  // The cells stand here, each with the separator after it.
  const Text* text = nullptr;
  std::size_t offset = 0;
  std::size_t bytes = 0;
  Separator separator = {};

  std::size_t cells = 0;
  std::size_t nones = 0;   ///< Those that say "no route".
  bool has_blank = false;  ///< Whether one of those is empty.
  NumberProfile profile = {};

  /// A cell with a dot or a comma, if there is any, and all have the same. Where one cannot be read
  /// as thousands, it is such a one.
  std::string witness = {};
};

class RunFinder {
 public:
  RunFinder(const Text& text, Separator separator) : text_(&text), separator_(separator) {}

  /// The run that starts `rest`, which is at this offset of the text and ends with a line. It is
  /// empty unless it is long.
  NumberRun find(std::string_view rest, std::size_t offset);

  struct Cell {
    Decimal number;
    std::uint32_t end = 0;  ///< After its separator.
    bool is_none = false;
  };

 private:
  const Text* text_;
  Separator separator_;
  std::vector<Cell> cells_;
};

/// Writes the run's cells as costs of the draft.
void read_costs(const NumberRun& run, Draft& draft, Cost* costs);

}  // namespace dts::io
