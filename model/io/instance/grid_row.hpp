// A row of a tableau, whose middle may be packed until somebody looks at a cell there.
#pragma once

#include <string_view>
#include <utility>
#include <vector>

#include "model/io/table/rows.hpp"

namespace dts::io {

class GridRow {
 public:
  GridRow(const Row& row, NumberRun run, RowReader& reader)
      : line(row.line), cells_(row.cells), run_(std::move(run)), reader_(&reader) {}

  std::size_t line;

  std::size_t size() const { return cells_.size() + run_.cells; }
  std::string_view back() const { return cells_.back(); }
  std::string_view cell(std::size_t column) const;
  bool is_filled(std::size_t column) const;

  void erase(std::size_t column);
  void unpack() { unpacked(); }

  /// All of them, unpacked.
  const std::vector<std::string_view>& cells() const { return unpacked(); }
  std::vector<std::string_view>& cells() { return unpacked(); }

  bool is_packed() const { return run_.cells > 0; }
  std::size_t run_begin() const { return run_begin_; }
  const NumberRun& run() const { return run_; }

  /// Calls `visit(column, cell)` for each cell that is not packed.
  template <class Visit>
  void for_each_loose(Visit visit) const {
    for (std::size_t i = 0; i < cells_.size(); ++i)
      visit(i < run_begin_ ? i : i + run_.cells, cells_[i]);
  }

 private:
  bool in_run(std::size_t column) const { return column - run_begin_ < run_.cells; }
  std::size_t index_of(std::size_t column) const;
  std::vector<std::string_view>& unpacked() const;

  mutable std::vector<std::string_view> cells_;
  mutable NumberRun run_;
  std::size_t run_begin_ = NumberRun::kRim;
  RowReader* reader_;
};

}  // namespace dts::io
