#include "model/io/instance/tableau_reader.hpp"

#include <algorithm>

#include "model/io/instance/tableau_cells.hpp"
#include "model/io/instance/tableau_layout.hpp"
#include "model/io/table/headings.hpp"
#include "model/io/table/table.hpp"

namespace dts::io {
namespace {

/// A tableau by server and site, whichever way round it was written.
class TableauReader {
 public:
  TableauReader(Tableau tableau, const Text& text, NumberReader numbers)
      : tableau_(std::move(tableau)),
        servers_(tableau_.transposed ? tableau_.columns : tableau_.rows),
        sites_(tableau_.transposed ? tableau_.rows : tableau_.columns),
        file_(text.file),
        numbers_(std::move(numbers)) {}

  Draft run() {
    if (!numbers_.decided()) observe_numbers();
    draft_.source = file_;
    draft_.catalog.contents.add("");
    for (std::size_t s = servers_.begin; s < servers_.end; ++s) {
      add_name(draft_.catalog.servers, sites_.labels ? at(s, *sites_.labels) : Cell{}, 'S');
      const Cell supply = at(s, sites_.amounts);
      draft_.capacities.push_back(numbers_.capacity(supply.text, supply.line, "supply"));
    }
    for (std::size_t j = sites_.begin; j < sites_.end; ++j) {
      add_name(draft_.catalog.sites, servers_.labels ? at(*servers_.labels, j) : Cell{}, 'D');
      const Cell demand = at(servers_.amounts, j);
      draft_.demands.push_back({SiteId{j - sites_.begin}, ContentId{0},
                                numbers_.amount(demand.text, demand.line, "demand")});
    }
    draft_.network = std::make_shared<Network>(read_costs());
    return std::move(draft_);
  }

 private:
  struct Cell {
    std::string_view text;
    std::size_t line = 0;
  };

  Cell at(std::size_t server, std::size_t site) const {
    const Row& row = tableau_.grid[tableau_.transposed ? site : server];
    return {row.cell(tableau_.transposed ? server : site), row.line};
  }

  void observe_numbers() {
    for (std::size_t i = 0; i < tableau_.grid.size(); ++i) {
      const Row& row = tableau_.grid[i];
      for (std::size_t j = 0; j < row.cells.size() && tableau_.rows.labels != i; ++j) {
        if (tableau_.columns.labels != j) numbers_.observe(row.cells[j], row.line);
      }
    }
    numbers_.decide();
  }

  void add_name(Names& names, Cell label, char letter) const {
    const std::size_t index = names.size();
    const Place place{file_, label.line};
    const std::string name = label.line == 0
                                 ? fmt::format("{}{}", letter, index + 1)
                                 : std::string{require_name(label.text, place, "label")};
    if (names.add(name) != index) {
      refuse(place, "the label {} is used twice; a plan needs distinct names", in_quotes(name));
    }
  }

  /// Visits the cells that exist, so a ragged file cannot claim more work than its size.
  template <class Visit>
  void for_each_cost(Visit visit) const {
    for (std::size_t i = tableau_.rows.begin; i < tableau_.rows.end; ++i) {
      const Row& row = tableau_.grid[i];
      const std::size_t end = std::min(tableau_.columns.end, row.cells.size());
      for (std::size_t j = tableau_.columns.begin; j < end; ++j) {
        const auto cost = numbers_.cost(row.cells[j], row.line);
        if (!cost) continue;
        const std::size_t down = i - tableau_.rows.begin;
        const std::size_t across = j - tableau_.columns.begin;
        visit(ServerId{tableau_.transposed ? across : down},
              SiteId{tableau_.transposed ? down : across}, *cost, row.line);
      }
    }
  }

  Network read_costs() {
    CostProfile profile;
    std::size_t count = 0;
    for_each_cost([&](ServerId, SiteId, Decimal cost, std::size_t line) {
      profile.add(cost, line);
      ++count;
    });
    draft_.cost_scale = profile.scale(file_, servers_.size());
    std::vector<Arc> arcs;
    arcs.reserve(count);
    for_each_cost([&](ServerId server, SiteId site, Decimal cost, std::size_t) {
      arcs.push_back({site, server, scaled_cost(cost, draft_)});
    });
    tableau_.grid = {};
    return plain_network(servers_.size(), sites_.size(), std::move(arcs));
  }

  Tableau tableau_;
  Axis servers_;
  Axis sites_;
  std::string file_;
  NumberReader numbers_;
  Draft draft_;
};

/// Whether the rows between a header that ends in "supply" and the demands are all as long as it,
/// or all longer by a corner cell. Nothing if there is no such header.
std::optional<bool> has_even_rows(const Text& text, Separator separator) {
  RowReader reader{text, separator};
  auto rows = reader.sample(40);
  while (!rows.empty() && rows.back().cells.size() == 1) rows.pop_back();  // Notes.
  const auto header = std::find_if(rows.begin(), rows.end(),
                                   [](const Row& row) { return names_amounts(row.cells.back()); });
  if (rows.end() - header < 3) return std::nullopt;
  const auto demands = std::find_if(header + 2, rows.end() - 1, [](const Row& row) {
    return word_in(row.cells[0]) != Word::kNone;
  });
  const std::size_t width = (header + 1)->cells.size();
  return (width == header->cells.size() || width == header->cells.size() + 1) &&
         std::all_of(header + 1, demands,
                     [&](const Row& row) { return row.cells.size() == width; });
}

}  // namespace

Draft parse_tableau(const Text& text, const ReadOptions& options) {
  warn_of_profits(text, options);
  Separator separator = guess_separator(text);
  if (separator == Separator::kTab && has_even_rows(text, separator) == false &&
      has_even_rows(text, Separator::kWideSpace) == true) {
    separator = Separator::kWideSpace;  // Runs of tabs align the columns.
  }
  RowReader reader{text, separator};
  std::vector<Row> rows;
  for (Row row; reader.next(row);) rows.push_back(row);
  return TableauReader{find_layout(std::move(rows), text.file, separator, options), text,
                       NumberReader{text, separator, options}}
      .run();
}

}  // namespace dts::io
