// A row of a tableau, whose middle may be packed until somebody looks at a cell there.
#pragma once

#include <string_view>
#include <utility>
#include <vector>

#include "model/io/table/rows.hpp"

namespace dts::io {

class GridRow {
 public:
  GridRow(const Row& row, NumberRun run, Separator separator)
      : line(row.line), cells_(row.cells), run_(std::move(run)), separator_(separator) {}

  std::size_t line;

  std::size_t size() const { return cells_.size() + run_.values.size(); }
  std::string_view back() const { return cells_.back(); }
  std::string_view cell(std::size_t column) const;
  bool is_filled(std::size_t column) const;

  void erase(std::size_t column);
  void unpack() { unpacked(); }

  /// All of them, unpacked.
  const std::vector<std::string_view>& cells() const { return unpacked(); }
  std::vector<std::string_view>& cells() { return unpacked(); }

  bool is_packed() const { return !run_.values.empty(); }
  std::size_t run_begin() const { return run_begin_; }
  const NumberRun& run() const { return run_; }
  std::vector<std::int32_t> take_values() && { return std::move(run_.values); }

  /// Calls `visit(column, cell)` for each cell that is not packed.
  template <class Visit>
  void for_each_loose(Visit visit) const {
    for (std::size_t i = 0; i < cells_.size(); ++i)
      visit(i < run_begin_ ? i : i + run_.values.size(), cells_[i]);
  }

 private:
  bool in_run(std::size_t column) const { return column - run_begin_ < run_.values.size(); }
  std::size_t index_of(std::size_t column) const;
  std::vector<std::string_view>& unpacked() const;

  mutable std::vector<std::string_view> cells_;
  mutable NumberRun run_;
  std::size_t run_begin_ = NumberRun::kRim;
  Separator separator_;
};

}  // namespace dts::io
