#include "model/io/tableau_layout.hpp"

#include <algorithm>
#include <cmath>

#include "model/io/numbers.hpp"

namespace dts::io {
namespace {

enum class Word { kNone, kSupply, kDemand, kTotal };

Word word_in(std::string_view cell) {
  std::string key = header_key(cell);
  if (key == "total" || key == "totals" || key == "sum") return Word::kTotal;
  if (key.starts_with("total")) key.erase(0, 5);
  const auto any = [&](std::initializer_list<std::string_view> words) {
    return std::count(words.begin(), words.end(), key) > 0;
  };
  if (any({"supply", "supplies", "capacity", "bandwidth", "available", "availability", "stock"})) {
    return Word::kSupply;
  }
  return any({"demand", "demands", "requirement", "requirements", "required", "need", "orders"})
             ? Word::kDemand
             : Word::kNone;
}

bool is_text(std::string_view cell) { return !is_number(cell) && !means_no_route(cell); }

bool is_word(std::string_view cell) {
  return is_text(cell) && cell.find_first_of("0123456789") == std::string_view::npos;
}

std::size_t count_filled(const Row& row) {
  return row.cells.size() - std::count(row.cells.begin(), row.cells.end(), "");
}

class LayoutFinder {
 public:
  LayoutFinder(std::vector<Row> rows, std::string_view file, Separator separator)
      : grid_(std::move(rows)), file_(file), spaced_(is_spacing(separator)) {}

  Tableau run(const ReadOptions& options) {
    drop_titles_and_notes();
    drop_empty_columns();
    restore_corner();
    if (!options.layout) sort_named_columns(options);
    const Layout layout = options.layout ? *options.layout : infer();
    Tableau tableau = cut(layout);
    check_shape(tableau, layout);
    if (!options.layout && layout == Layout::kAmountsLast) check_last_row(tableau);
    const bool stated = word_in(cell(0, width_ - 1)) != Word::kNone &&
                        word_in(cell(grid_.size() - 1, 0)) != Word::kNone && !tableau.transposed;
    if (!options.layout && !stated) {
      const char* where = layout == Layout::kAmountsLast ? "last" : "first";
      options.tell(fmt::format(
          "note: {}: read as {} by {} costs, {} in the {} column and {} in the {} row, {}; "
          "--layout overrides this",
          file_, tableau.rows.size(), tableau.columns.size(),
          tableau.transposed ? "demands" : "supplies", where,
          tableau.transposed ? "supplies" : "demands", where,
          tableau.rows.labels || tableau.columns.labels ? "with labels" : "without labels"));
    }
    tableau.grid = std::move(grid_);
    return tableau;
  }

 private:
  std::string_view cell(std::size_t row, std::size_t column) const {
    return grid_[row].cell(column);
  }

  /// Above the first row of numbers, only the last row of several cells can be labels.
  void drop_titles_and_notes() {
    const auto is_data = [](const Row& row) {
      const auto numbers = std::count_if(row.cells.begin(), row.cells.end(), is_number);
      return numbers > 0 && 2 * std::count_if(row.cells.begin(), row.cells.end(), is_text) <=
                                std::ssize(row.cells) + 1;
    };
    auto first = std::find_if(grid_.begin(), grid_.end(), is_data);
    if (first == grid_.end() || first + 1 == grid_.end()) {
      refuse({file_, grid_.empty() ? 1 : grid_[0].line},
             "no tableau here; it has costs inside, supplies in the last column and demands in the "
             "last row (for a CDN, give the folder)");
    }
    if (first != grid_.begin() && (first - 1)->cells.size() > 1 &&
        (first - 1)->cells.size() + 2 >= first->cells.size()) {
      --first;
    }
    // A row that ends in "supply" is the header, even if the row after it is full of mistakes.
    for (auto row = first; row != grid_.begin() && word_in(first->cells.back()) == Word::kNone;) {
      if ((--row)->cells.size() > 2 && word_in(row->cells.back()) != Word::kNone) first = row;
    }
    grid_.erase(grid_.begin(), first);
    while (grid_.size() > 2 && !is_data(grid_.back()) && count_filled(grid_.back()) == 1 &&
           word_in(grid_.back().cells.back()) == Word::kNone) {
      grid_.pop_back();
    }
  }

  void drop_empty_columns() {
    std::vector<bool> used;
    for (const Row& row : grid_) {
      used.resize(std::max(used.size(), row.cells.size()));
      for (std::size_t i = 0; i < row.cells.size(); ++i) used[i] = used[i] || !row.cells[i].empty();
    }
    width_ = std::count(used.begin(), used.end(), true);
    for (Row& row : grid_) {
      std::size_t kept = 0;
      for (std::size_t i = 0; i < row.cells.size(); ++i) {
        if (used[i]) row.cells[kept++] = row.cells[i];
      }
      row.cells.resize(kept);
    }
  }

  /// Spaces cannot show an empty cell at the start of a row, and R leaves the corner out.
  void restore_corner() {
    const auto shift = [&](Row& row) {
      row.cells.insert(row.cells.begin(), width_ - row.cells.size(), "");
    };
    Row& top = grid_[0];
    const bool all_text = std::all_of(top.cells.begin(), top.cells.end(), is_text);
    if (top.cells.size() + 1 == width_ && word_in(top.cells.back()) != Word::kNone) {
      shift(top);
    } else if (spaced_ && top.cells.size() + 2 == width_ && is_text(cell(1, 0))) {
      if (all_text) {
        top.cells.insert(top.cells.begin(), "");
      } else if (grid_[1].cells.size() + 2 == width_) {
        shift(top);
        shift(grid_[1]);
      }
    }
  }

  /// Where words mark the labels and the supplies, their columns may stand anywhere. A column of
  /// remarks, with no demand and no number, is dropped.
  void sort_named_columns(const ReadOptions& options) {
    const auto column_of = [&](const Row& row, Word word) -> std::size_t {
      return std::find_if(row.cells.begin(), row.cells.end(),
                          [&](auto c) { return word_in(c) == word; }) -
             row.cells.begin();
    };
    const std::size_t labels = column_of(grid_.back(), Word::kDemand);
    const std::size_t supplies = column_of(grid_[0], Word::kSupply);
    if (labels == grid_.back().cells.size() || supplies == grid_[0].cells.size() ||
        labels == supplies || (labels == 0 && supplies + 1 == width_) || spaced_) {
      return;
    }
    std::vector<std::size_t> order{labels};
    for (std::size_t i = 0; i < width_; ++i) {
      if (i == labels || i == supplies) continue;
      const auto has_number = [&](const Row& row) { return is_number(row.cell(i)); };
      if (cell(0, i).empty() || std::any_of(grid_.begin(), grid_.end(), has_number)) {
        order.push_back(i);
      } else {
        options.tell(fmt::format("note: {}: ignored the column {}", file_, in_quotes(cell(0, i))));
      }
    }
    order.push_back(supplies);
    width_ = order.size();
    for (Row& row : grid_) {
      std::vector<std::string_view> cells(width_);
      std::transform(order.begin(), order.end(), cells.begin(),
                     [&](std::size_t i) { return row.cell(i); });
      while (cells.size() > 1 && cells.back().empty()) cells.pop_back();
      row.cells = std::move(cells);
    }
  }

  /// Whether the last row, or the last column, adds up to the cell where they meet.
  bool corner_is_total(std::size_t top, std::size_t left, bool of_row_only = false) const {
    const std::size_t bottom = grid_.size() - 1;
    for (const DecimalMark mark : {DecimalMark::kDot, DecimalMark::kComma}) {
      const auto value = [&](std::size_t row, std::size_t column) {
        const auto number = parse_number(cell(row, column), mark);
        return number ? number->approximate() : NAN;
      };
      double across = -value(bottom, width_ - 1);
      double down = across;
      const double tolerance = std::abs(across) * 1e-9;
      for (std::size_t i = left; i + 1 < width_; ++i) across += value(bottom, i);
      for (std::size_t i = top; i < bottom; ++i) down += value(i, width_ - 1);
      if (std::abs(across) <= tolerance || (!of_row_only && std::abs(down) <= tolerance))
        return true;
    }
    return false;
  }

  /// Labels are mostly text, so that a mistyped number is reported and not taken for one.
  bool has_label_row() const {
    const auto& top = grid_[0].cells;
    return word_in(top.back()) != Word::kNone || word_in(cell(0, 1)) != Word::kNone ||
           2 * std::count_if(top.begin() + 1, top.end(), is_text) >= std::ssize(top) ||
           (has_label_column() && (top[0].empty() || is_word(top.back())) &&
            word_in(cell(grid_.size() - 1, 0)) != Word::kNone);
  }

  bool has_label_column() const {
    const auto texts = std::count_if(grid_.begin() + 1, grid_.end(),
                                     [](const Row& row) { return is_text(row.cells[0]); });
    return word_in(cell(grid_.size() - 1, 0)) != Word::kNone ||
           word_in(cell(1, 0)) != Word::kNone || 2 * texts >= std::ssize(grid_) - 1;
  }

  Layout infer() const {
    if (cell(0, 0).empty() && is_number(cell(0, 2)) && is_text(cell(1, 2)) &&
        is_number(cell(grid_.size() - 1, 0))) {
      return Layout::kAmountsThenLabels;
    }
    const std::size_t top = has_label_row() ? 1 : 0;
    const std::size_t left = has_label_column() ? 1 : 0;
    const std::size_t bottom = grid_.size() - 1;
    const auto named = [&](std::size_t row, std::size_t column) {
      return (top == 1 && word_in(cell(0, column)) != Word::kNone) ||
             (left == 1 && word_in(cell(row, 0)) != Word::kNone);
    };
    if (named(bottom, width_ - 1)) return Layout::kAmountsLast;
    if (named(top, left)) return Layout::kAmountsFirst;
    const bool last = cell(bottom, width_ - 1).empty() || corner_is_total(top, left);
    const bool first = cell(top, left).empty() || grid_[top].cells.size() + 1 == width_;
    // Amounts are never blank, so a blank among them rules a layout out.
    const auto blank_in = [&](std::size_t column, std::size_t from, std::size_t to) {
      return std::any_of(grid_.begin() + from, grid_.begin() + to,
                         [&](const Row& row) { return row.cell(column).empty(); });
    };
    const bool could_be_last = last && !blank_in(width_ - 1, top, bottom);
    const bool could_be_first = first && !blank_in(left, top + 1, bottom + 1);
    if (could_be_last != could_be_first) {
      return could_be_last ? Layout::kAmountsLast : Layout::kAmountsFirst;
    }
    if (last != first) return last ? Layout::kAmountsLast : Layout::kAmountsFirst;
    refuse({file_, grid_[0].line},
           "cannot tell where the supplies and demands are; head their column 'supply' and their "
           "row 'demand', or give --layout amounts-last or --layout amounts-first");
  }

  static Axis make_axis(Layout layout, bool labelled, std::size_t length) {
    if (layout == Layout::kAmountsThenLabels) return {1, 0, 2, length};
    const std::size_t start = labelled ? 1 : 0;
    const auto labels = labelled ? std::optional<std::size_t>{0} : std::nullopt;
    if (layout == Layout::kAmountsFirst) return {labels, start, start + 1, length};
    return {labels, length - 1, start, length - 1};
  }

  Tableau cut(Layout layout) {
    Tableau tableau;
    tableau.rows = make_axis(layout, has_label_row(), grid_.size());
    tableau.columns = make_axis(layout, has_label_column(), width_);
    if (tableau.rows.begin >= tableau.rows.end || tableau.columns.begin >= tableau.columns.end) {
      refuse({file_, grid_[0].line}, "the tableau needs at least one row and one column of costs");
    }
    auto& amounts = grid_[tableau.rows.amounts].cells;
    if (layout == Layout::kAmountsFirst && amounts.size() + 1 == width_ &&
        !cell(tableau.rows.amounts, tableau.columns.amounts).empty()) {
      amounts.insert(amounts.begin() + tableau.columns.amounts, "");  // It has no corner cell.
    }
    const Word across =
        tableau.rows.labels ? word_in(cell(0, tableau.columns.amounts)) : Word::kNone;
    const Word down = tableau.columns.labels ? word_in(cell(tableau.rows.amounts, 0)) : Word::kNone;
    tableau.transposed = across == Word::kDemand || down == Word::kSupply;
    return tableau;
  }

  /// Refuses the shapes that would otherwise be misread in silence.
  void check_shape(const Tableau& tableau, Layout layout) const {
    for (std::size_t i = tableau.rows.begin; i < tableau.rows.end; ++i) {
      const Place place{file_, grid_[i].line};
      if (tableau.columns.labels && word_in(cell(i, *tableau.columns.labels)) == Word::kDemand) {
        refuse(place, "the demands must be the last row; remove what follows them");
      }
      if ((spaced_ || layout == Layout::kAmountsLast) && grid_[i].cells.size() != width_) {
        refuse(place,
               "{} cells, where another row has {}; give each cost (- for no route) and the supply",
               grid_[i].cells.size(), width_);
      }
    }
    for (std::size_t i = tableau.columns.begin; tableau.rows.labels && i < tableau.columns.end;
         ++i) {
      if (word_in(cell(*tableau.rows.labels, i)) == Word::kSupply) {
        refuse({file_, grid_[0].line},
               "the supplies must be the last column; remove what follows them");
      }
    }
  }

  /// A last row with a supply of its own may be a supplier's, and the demands forgotten. Under a
  /// label that does not say "demand", even the total of the supplies could be chance.
  void check_last_row(const Tableau& tableau) const {
    const Row& last = grid_.back();
    const bool labelled = tableau.columns.labels.has_value();
    if ((labelled && word_in(last.cells[0]) != Word::kNone) || !is_number(last.cell(width_ - 1)) ||
        corner_is_total(tableau.rows.begin, tableau.columns.begin, labelled)) {
      return;
    }
    refuse({file_, last.line},
           "the last row looks like a supplier's; add a row labelled 'demand', or, if these "
           "are the demands, give --layout amounts-last");
  }

  std::vector<Row> grid_;
  std::string_view file_;
  bool spaced_;
  std::size_t width_ = 0;
};

}  // namespace

Tableau find_layout(std::vector<Row> rows, std::string_view file, Separator separator,
                    const ReadOptions& options) {
  return LayoutFinder{std::move(rows), file, separator}.run(options);
}

}  // namespace dts::io
