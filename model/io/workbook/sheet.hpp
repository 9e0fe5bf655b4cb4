// From the cells of a worksheet to the text of a table.
#pragma once

#include <string>
#include <vector>

#include "model/io/text/text.hpp"
#include "model/io/workbook/package.hpp"

namespace dts::io {

/// What all the sheets of a workbook draw on.
struct SheetContext {
  std::vector<std::string> strings;
  bool uncalculated = false;  ///< A program wrote it, and asks that its formulas be calculated.
};

std::vector<std::string> read_shared_strings(Package& package, const std::string& part);

/// Row n of the sheet becomes line n, and its cells are parted by commas.
Text read_sheet(Package& package, const std::string& part, std::string name,
                const SheetContext& context, const Notify& notify);

}  // namespace dts::io
