// Gathers a plain problem, from whichever kind of file.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "model/draft.hpp"
#include "model/io/table/numbers.hpp"

namespace dts::io {

/// Costs from one server to sites in a row, or to one site from servers in a row.
struct CostRun {
  bool to_site = false;
  std::size_t owner = 0;
  std::size_t first = 0;
  NumberRun cells;
};

class PlainDraft {
 public:
  explicit PlainDraft(std::string source);

  /// Without a label they are named S1, S2... and D1, D2...
  void add_server(std::optional<std::string_view> label, const Place& place, Decimal supply);
  void add_site(std::optional<std::string_view> label, const Place& place, Decimal demand);

  /// Twice calls `for_each(visit)`, which must call `visit(server, site, cost, line)` for each
  /// route.
  template <class ForEach>
  void add_costs(std::string_view file, ForEach for_each) {
    std::size_t count = 0;
    for_each([&](ServerId, SiteId, Decimal cost, std::size_t line) {
      profile_.add(cost, line);
      ++count;
    });
    draft_.cost_scale = profile_.scale(file, draft_.capacities.size());
    arcs_.reserve(count);
    for_each([&](ServerId server, SiteId site, Decimal cost, std::size_t) {
      arcs_.push_back({site, server, scaled_cost(cost, draft_)});
    });
  }

  /// Before `add_costs`, which sets the scale.
  void add_run(CostRun run, std::size_t line);

  /// It reads the runs, so their text must still be there.
  Draft finish() &&;

 private:
  Draft draft_;
  CostProfile profile_;
  std::vector<Arc> arcs_;
  std::vector<CostRun> runs_;
  std::size_t routes_in_runs_ = 0;
};

}  // namespace dts::io
