#include "model/io/instance/tableau_layout.hpp"

#include <algorithm>

#include "model/io/instance/tableau_cells.hpp"
#include "model/io/instance/tableau_grid.hpp"
#include "model/io/table/numbers.hpp"

namespace dts::io {
namespace {

class LayoutFinder {
 public:
  LayoutFinder(Grid grid, std::string_view file)
      : grid_(std::move(grid.rows)), file_(file), spaced_(grid.spaced), width_(grid.width) {}

  Tableau run(const ReadOptions& options) {
    const Layout layout = options.layout ? *options.layout : infer();
    Tableau tableau = cut(layout);
    check_shape(tableau, layout);
    if (!options.layout && layout == Layout::kAmountsLast) {
      check_last_row(tableau);
      check_corner(tableau);
    }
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

  /// Whether the last row, or the last column, adds up to the cell where they meet.
  bool corner_is_total(std::size_t top, std::size_t left, bool of_row_only = false) const {
    const std::string_view corner = grid_.back().cell(width_ - 1);
    if (corner.empty() || left >= width_) return false;
    return adds_up(std::span{grid_.back().cells}.first(width_ - 1).subspan(left), corner) ||
           (!of_row_only && adds_up(column_of(inner_rows(top), width_ - 1), corner));
  }

  std::span<const Row> inner_rows(std::size_t top) const {
    return std::span{grid_}.first(grid_.size() - 1).subspan(top);
  }

  /// Labels are mostly text or a numbering, so that a mistyped number is reported and not taken for
  /// one.
  bool has_label_row() const {
    const std::span<const std::string_view> top = grid_[0].cells;
    if (has_text_header()) return true;
    if (!has_label_column()) return false;
    return (is_word(top.back()) && top.size() > 2 &&
            is_numbering(top.subspan(1, top.size() - 2))) ||
           ((top[0].empty() || is_word(top.back())) &&
            word_in(grid_.back().cells[0]) != Word::kNone);
  }

  bool has_text_header() const {
    const auto& top = grid_[0].cells;
    return word_in(top.back()) != Word::kNone || word_in(cell(0, 1)) != Word::kNone ||
           2 * count_labels(std::span{top}.subspan(1)) >= top.size();
  }

  bool has_label_column() const {
    const std::size_t texts = count_labels(column_of(std::span{grid_}.subspan(1), 0));
    const std::string_view last = grid_.back().cells[0];
    const bool unheaded = cell(0, 0).empty() && has_text_header();
    return word_in(last) != Word::kNone || word_in(cell(1, 0)) != Word::kNone ||
           2 * texts >= grid_.size() - 1 ||
           ((is_word(last) || unheaded) && is_numbering(column_of(inner_rows(1), 0)));
  }

  Layout infer() const {
    if (cell(0, 0).empty() && is_number(cell(0, 2)) &&
        (is_text(cell(1, 2)) || (cell(1, 2) == "NA" && cell(1, 0).empty())) &&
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

  /// Between spaces, a corner that is no total may be a demand, pushed along by one like "1 200".
  void check_corner(const Tableau& tableau) const {
    const std::string_view corner = grid_.back().cell(width_ - 1);
    if (spaced_ && is_number(corner) && corner != "0" &&
        !corner_is_total(tableau.rows.begin, tableau.columns.begin)) {
      refuse({file_, grid_.back().line},
             "{} stands in the corner, and is no total; remove it, or any space within a number",
             in_quotes(corner));
    }
  }

  std::vector<Row> grid_;
  std::string_view file_;
  bool spaced_;
  std::size_t width_;
};

}  // namespace

Tableau find_layout(std::vector<Row> rows, std::string_view file, Separator separator,
                    const ReadOptions& options) {
  return LayoutFinder{tidy_grid(std::move(rows), file, separator, options), file}.run(options);
}

}  // namespace dts::io
