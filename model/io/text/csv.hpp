// Names in the CSV files that we write.
#pragma once

#include <string>
#include <string_view>

namespace dts::io {

/// In quotes if it needs them.
std::string csv_cell(std::string_view text);

/// Adds a leading ' to a name that a spreadsheet might run as a formula, and to one that has a '.
std::string guard_formula(std::string_view name);
std::string_view unguard_formula(std::string_view cell);

}  // namespace dts::io
