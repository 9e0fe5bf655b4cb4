// Cells of a latency table, as they are pasted from a page or a tool: "70.25 ms", "n/a".
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "model/io/table/numbers.hpp"

namespace dts::io {

/// A blank, a dash, or a usual word for a measurement that is missing.
bool is_no_value(std::string_view cell);

/// The number before a unit of time or length, or else the whole cell.
std::string_view without_unit(std::string_view cell);

/// A `NumberReader` of costs, which may all have one unit after them.
class LatencyReader {
 public:
  LatencyReader(const Text& text, Separator separator, const ReadOptions& options)
      : text_(&text), numbers_(text, separator, options) {}

  void observe(std::string_view cell, std::size_t line) {
    if (!numbers_.decided()) numbers_.observe(without_unit(cell), line);
  }
  void decide() { numbers_.decide(); }

  /// Nothing for no route, and for no value.
  std::optional<Decimal> cost(std::string_view cell, std::size_t line);

 private:
  const Text* text_;
  NumberReader numbers_;
  std::string first_;  ///< The first number that is not 0, whose unit all must have.
  std::string unit_;
};

}  // namespace dts::io
