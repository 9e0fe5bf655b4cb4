#include "model/io/text/csv.hpp"

namespace dts::io {
namespace {

bool needs_guard(std::string_view name) {
  return !name.empty() &&
         (name.find_first_of("=+-@'\x7F") == 0 || static_cast<unsigned char>(name[0]) < 0x20);
}

}  // namespace

std::string csv_cell(std::string_view text) {
  // Semicolons and tabs too, since some spreadsheets split at them.
  if (text.find_first_of(",;\t\"\r\n") == std::string_view::npos) return std::string{text};
  std::string cell = "\"";
  for (const char c : text) cell.append(c == '"' ? 2 : 1, c);
  return cell + '"';
}

std::string guard_formula(std::string_view name) {
  return (needs_guard(name) ? "'" : "") + std::string{name};
}

std::string_view unguard_formula(std::string_view cell) {
  return cell.starts_with('\'') && needs_guard(cell.substr(1)) ? cell.substr(1) : cell;
}

}  // namespace dts::io
