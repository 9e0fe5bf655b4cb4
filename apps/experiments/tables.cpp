#include "apps/experiments/tables.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "model/io/text/json.hpp"

namespace dts::experiments {
namespace {

/// A number as text, or empty where there is none.
struct Cell {
  const char* key;
  const char* heading;
  std::string number;
};
using Line = std::vector<Cell>;

struct Table {
  const char* key;
  const char* title;
  Line (*line)(const Comparison&);
};

std::string fixed(double value, int places) { return fmt::format("{:.{}f}", value, places); }

/// A start that leaves more unmet than it must has no gap: its cost is not comparable.
std::optional<double> gap_percent(const Objective& start, const Objective& best) {
  if (start == best) return 0;
  if (start.unmet != best.unmet || best.cost == 0) return std::nullopt;
  return 100 * static_cast<double>(start.cost - best.cost) /
         std::abs(static_cast<double>(best.cost));
}

Line starts(const Comparison& c) {
  const Problem& problem = *c.problem;
  const Objective best = c.sequential.objective;
  const auto runs = static_cast<double>(c.distinit.size());
  Objective sum;
  std::vector<double> gaps;
  std::size_t short_runs = 0;
  for (const Objective& run : c.distinit) {
    sum += run;
    short_runs += run.unmet > best.unmet ? 1 : 0;
    if (const auto gap = gap_percent(run, best)) gaps.push_back(*gap);
  }
  const double mean = std::accumulate(gaps.begin(), gaps.end(), 0.0) / runs;
  double squares = 0;
  for (const double gap : gaps) squares += (gap - mean) * (gap - mean);
  const bool comparable = gaps.size() == c.distinit.size();
  const auto mcm_gap = gap_percent(c.mcm, best);
  const int places = problem.amount_scale.places + problem.cost_scale.places;
  return {{"requests", "requests", std::to_string(problem.requests.size())},
          {"optimum", "optimum", problem.format_total_cost(best.cost)},
          {"unmet", "unmet", problem.amount_scale.format(best.unmet)},
          {"mcm_cost", "MCM cost", problem.format_total_cost(c.mcm.cost)},
          {"mcm_gap_percent", "gap %", mcm_gap ? fixed(*mcm_gap, 2) : ""},
          {"mcm_infeasible", "infeasible", c.mcm.unmet > best.unmet ? "1" : "0"},
          {"distinit_mean_cost", "DistInit mean",
           format_decimal(10 * sum.cost / std::ssize(c.distinit), places + 1)},
          {"distinit_gap_percent", "gap %", comparable ? fixed(mean, 2) : ""},
          {"distinit_gap_deviation", "deviation",
           comparable ? fixed(std::sqrt(squares / (runs - 1)), 2) : ""},
          {"distinit_infeasible", "infeasible", fixed(static_cast<double>(short_runs) / runs, 1)}};
}

Line pivots(const Comparison& c) {
  const auto& sequential = c.sequential.stats.history.first_feasible();
  const auto& distributed = c.distts.stats.history.first_feasible();
  const auto cost = [&](auto& first) {
    return first ? c.problem->format_total_cost(first->objective.cost) : "";
  };
  const auto count = [](auto& first) { return first ? std::to_string(first->pivots) : ""; };
  return {
      {"sequential_feasible_cost", "seq. feasible", cost(sequential)},
      {"sequential_feasible_pivots", "pivots", count(sequential)},
      {"sequential_pivots", "to optimum", std::to_string(c.sequential.stats.pivots)},
      {"distributed_feasible_cost", "DistTS feasible", cost(distributed)},
      {"distributed_feasible_pivots", "pivots", count(distributed)},
      {"distributed_pivots", "to optimum", std::to_string(c.distts.stats.pivots)},
      {"mean_concurrent_pivots", "at once", fixed(c.distts.stats.mean_concurrency.value_or(0), 2)},
      {"peak_concurrent_pivots", "peak", std::to_string(c.distts.stats.peak_concurrency)}};
}

Line rivals(const Comparison& c) {
  const auto cost = [&](const Run& run) {
    const auto& first = run.stats.history.first_feasible();
    return first ? c.problem->format_total_cost(first->objective.cost) : "";
  };
  const auto seconds = [](const Stats& stats) {
    const auto& first = stats.history.first_feasible();
    return first ? fixed(first->seconds, 4) : "";
  };
  return {{"distts_feasible_cost", "DistTS feasible", cost(c.distts)},
          {"distts_feasible_seconds", "at s", seconds(c.distts_timed)},
          {"distts_seconds", "total s", fixed(c.distts_timed.seconds, 4)},
          {"distts_remote_messages", "messages", std::to_string(c.distts.stats.remote_messages)},
          {"distts_hops", "hops", std::to_string(c.distts.stats.hops)},
          {"auction_feasible_cost", "auction feasible", cost(c.auction)},
          {"auction_feasible_seconds", "at s", seconds(c.auction_timed)},
          {"auction_seconds", "total s", fixed(c.auction_timed.seconds, 4)},
          {"auction_remote_messages", "messages", std::to_string(c.auction.stats.remote_messages)},
          {"auction_hops", "hops", std::to_string(c.auction.stats.hops)}};
}

constexpr std::array<Table, 3> kTables{{
    {"starts",
     "1. Starts: the Minimum Cost method, and ten runs of DistInit (gaps only where feasible)",
     starts},
    {"pivots",
     "2. Pivots to the first feasible plan and to the optimum: sequential, and distributed",
     pivots},
    {"rivals",
     "3. DistTS and the auction (seconds on CAF; messages between sites, and hops, simulated)",
     rivals},
}};

Line means(const std::vector<Line>& lines) {
  Line line = lines.front();
  for (std::size_t column = 0; column < line.size(); ++column) {
    double sum = 0;
    double count = 0;
    for (const Line& other : lines) {
      if (other[column].number.empty()) continue;
      sum += std::stod(other[column].number);
      ++count;
    }
    const double mean = sum / std::max(count, 1.0);
    line[column].number = count == 0 ? ""
                                     : fixed(mean, std::abs(mean) >= 100 ? 0
                                                   : std::abs(mean) >= 1 ? 2
                                                                         : 4);
  }
  return line;
}

/// A line for each comparison, then their means.
std::vector<Line> lines_of(const Table& table, const std::vector<Comparison>& comparisons) {
  std::vector<Line> lines(comparisons.size());
  std::transform(comparisons.begin(), comparisons.end(), lines.begin(), table.line);
  lines.push_back(means(lines));
  return lines;
}

std::string aligned(const std::vector<std::vector<std::string>>& grid) {
  std::vector<std::size_t> widths(grid[0].size());
  for (const auto& row : grid) {
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
  }
  std::string text;
  for (const auto& row : grid) {
    text += fmt::format("{:<{}}", row[0], widths[0]);
    for (std::size_t i = 1; i < row.size(); ++i) text += fmt::format("  {:>{}}", row[i], widths[i]);
    text += "\n";
  }
  return text;
}

std::string json_fields(const Line& line) {
  std::string text;
  for (const Cell& cell : line) {
    text += fmt::format("{}\"{}\": {}", text.empty() ? "" : ", ", cell.key,
                        cell.number.empty() ? "null" : cell.number);
  }
  return text;
}

}  // namespace

std::string as_text(const std::vector<Comparison>& comparisons) {
  std::string text;
  for (const Table& table : kTables) {
    const auto lines = lines_of(table, comparisons);
    std::vector<std::vector<std::string>> grid{{"instance"}};
    for (const Cell& cell : lines[0]) grid[0].emplace_back(cell.heading);
    for (std::size_t i = 0; i < (comparisons.size() > 1 ? lines.size() : 1); ++i) {
      grid.push_back({i < comparisons.size() ? printable(comparisons[i].name) : "mean"});
      for (const Cell& cell : lines[i])
        grid.back().push_back(cell.number.empty() ? "-" : cell.number);
    }
    text += fmt::format("{}{}\n\n{}", text.empty() ? "" : "\n", table.title, aligned(grid));
  }
  return text;
}

std::string as_json(const std::vector<Comparison>& comparisons) {
  std::string text = "{\n  \"format\": 1";
  std::string summary;
  for (const Table& table : kTables) {
    const auto lines = lines_of(table, comparisons);
    text += fmt::format(",\n  \"{}\": [", table.key);
    for (std::size_t i = 0; i < comparisons.size(); ++i) {
      text += fmt::format("{}\n    {{\"instance\": {}, {}}}", i == 0 ? "" : ",",
                          io::json_string(comparisons[i].name), json_fields(lines[i]));
    }
    text += "\n  ]";
    summary += (summary.empty() ? "" : ", ") + json_fields(lines.back());
  }
  return text + ",\n  \"means\": {" + summary + "}\n}\n";
}

}  // namespace dts::experiments
