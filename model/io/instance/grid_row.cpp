#include "model/io/instance/grid_row.hpp"

namespace dts::io {

std::vector<std::string_view>& GridRow::unpacked() const {
  if (!is_packed()) return cells_;
  const auto middle = reader_->unpack(run_);
  cells_.insert(cells_.begin() + run_begin_, middle.begin(), middle.end());
  run_ = {};
  return cells_;
}

/// Unpacks the row if the column is in its run.
std::size_t GridRow::index_of(std::size_t column) const {
  if (in_run(column)) unpacked();
  return column < run_begin_ ? column : column - run_.cells;
}

std::string_view GridRow::cell(std::size_t column) const {
  return column < size() ? cells_[index_of(column)] : std::string_view{};
}

bool GridRow::is_filled(std::size_t column) const {
  return (in_run(column) && !run_.has_blank) || !cell(column).empty();
}

/// The last cell is never blank, unless it is the only one.
void GridRow::erase(std::size_t column) {
  if (column >= size()) return;
  constexpr std::size_t kMostHeadColumns = 2;  // Labels and amounts stay out of the run.
  if (column >= run_begin_ || run_begin_ <= kMostHeadColumns + 1) unpacked();
  cells_.erase(cells_.begin() + column);
  run_begin_ -= is_packed() ? 1 : 0;
  while (!cells_.empty() && cells_.back().empty()) cells_.pop_back();
  if (cells_.empty()) cells_.emplace_back();
}

}  // namespace dts::io
