// Clears away what surrounds a tableau in a saved file: titles, padding, row numbers and totals.
#pragma once

#include "model/io/table/rows.hpp"
#include "model/io/text/options.hpp"

namespace dts::io {

struct Grid {
  std::vector<Row> rows;  ///< At least two.
  std::size_t width = 0;
  bool spaced = false;  ///< Aligned with spaces, which cannot show an empty cell.

  std::string_view cell(std::size_t row, std::size_t column) const {
    return rows[row].cell(column);
  }
};

/// Each row or column of numbers that it drops is stated.
Grid tidy_grid(std::vector<Row> rows, std::string_view file, Separator separator,
               const ReadOptions& options);

}  // namespace dts::io
