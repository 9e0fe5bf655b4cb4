// Finds the parts of a tableau: its labels, its amounts, and the costs between them.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "model/io/table/rows.hpp"
#include "model/io/text/options.hpp"

namespace dts::io {

/// Positions along one direction of the grid.
struct Axis {
  std::optional<std::size_t> labels;
  std::size_t amounts = 0;
  std::size_t begin = 0;  ///< The costs are in [begin, end).
  std::size_t end = 0;

  std::size_t size() const { return end - begin; }
};

struct Tableau {
  std::vector<Row> grid;  ///< Without titles, notes and padding.
  Axis rows;
  Axis columns;
  bool transposed = false;  ///< Its words say that the rows demand and the columns supply.
};

Tableau find_layout(std::vector<Row> rows, std::string_view file, Separator separator,
                    const ReadOptions& options);

}  // namespace dts::io
