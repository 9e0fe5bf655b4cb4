#include "model/solvers/ceiling.hpp"

#include <algorithm>
#include <cstring>
#include <numeric>

#include "model/draft.hpp"
#include "model/for_each_processor.hpp"
#include "model/solvers/as_lists.hpp"
#include "model/solvers/borrowed_rows.hpp"
#include "model/solvers/leftovers.hpp"

namespace dts {
namespace {

DISTTS_FOR_EACH_PROCESSOR void replace_costs(Cost* row, std::size_t count, Cost old, Cost by) {
  for (std::size_t i = 0; i < count; ++i)
    row[i].units = row[i].units == old.units ? by.units : row[i].units;
}

DISTTS_FOR_EACH_PROCESSOR Cost ceiling_of(std::span<const Cost> row) {
  std::int64_t top = row[0].units;
  for (const Cost cost : row) top = std::max(top, cost.units);
  return Cost{top};
}

/// None unless they are fit for use.
std::vector<Cost> ceilings_of(const Table& table, bool is_short) {
  std::vector<Cost> tops;
  for (std::size_t r = 0; r < table.requests.size(); ++r) {
    const Cost top = tops.emplace_back(ceiling_of({table.row(r), table.capacities.size()}));
    if (top == kNoRoute || (is_short && top != tops[0])) return {};
  }
  return tops;
}

/// Each row gains its ceiling as a last cost, and lacks the routes that had it.
std::vector<Cost> without_ceilings(std::vector<Cost> costs, std::size_t servers) {
  const std::size_t rows = costs.size() / servers;
  costs.resize(rows * (servers + 1));
  for (std::size_t r = rows; r-- > 0;) {
    Cost* const row = &costs[r * (servers + 1)];
    std::memmove(row, &costs[r * servers], servers * sizeof(Cost));
    const Cost top = row[servers] = ceiling_of({row, servers});
    replace_costs(row, servers, top, kNoRoute);
  }
  return costs;
}

std::vector<Cost> with_ceilings(std::vector<Cost> costs, std::size_t servers) {
  const std::size_t rows = costs.size() / (servers + 1);
  for (std::size_t r = 0; r < rows; ++r) {
    Cost* const row = &costs[r * (servers + 1)];
    replace_costs(row, servers, kNoRoute, row[servers]);
    std::memmove(&costs[r * servers], row, servers * sizeof(Cost));
  }
  costs.resize(rows * servers);
  return costs;
}

/// The last server always has room, and so no price. If demand is left over, all others are scarce.
void fill_up(const Problem& below, Solution& solution) {
  const std::size_t servers = below.servers() - 1;
  std::vector<Amount> unmet;
  for (const Request& request : below.requests) unmet.push_back(request.demand);
  std::erase_if(solution.routes, [&](const Route& route) { return route.server == servers; });
  for (const Route& route : solution.routes) unmet[route.request] -= route.amount;
  const Total left_over =
      deal_out_room(std::span{below.capacities}.first(servers), unmet, solution.routes);
  solution.hint.ties.clear();
  solution.hint.prices.resize(servers);
  if (left_over == 0) return;
  const Cost ceiling = below.network->cost(below.requests[0], ServerId{servers});
  for (Cost& price : solution.hint.prices) price += kUnmetCost - ceiling;
  Objective objective{left_over, 0};
  for (const Route& route : solution.routes) {
    const Cost cost = below.network->cost(below.requests[route.request], route.server);
    objective.cost += route.amount * std::min(cost, ceiling);
  }
  solution.stats.history.keep_only_end(objective);
}

}  // namespace

double share_at_ceiling(const Table& table) {
  constexpr std::size_t kRows = 24;
  constexpr std::int64_t kMostLeap = 16;
  std::size_t at_ceiling = 0;
  for (std::size_t i = 0; i < kRows; ++i) {
    const std::span row{table.row(i * table.requests.size() / kRows), table.capacities.size()};
    const Cost top = ceiling_of(row);
    const auto count = static_cast<std::size_t>(std::count(row.begin(), row.end(), top));
    if (top == kNoRoute || count == 1) continue;
    const Cost least = *std::min_element(row.begin(), row.end());
    const auto at_least = static_cast<std::size_t>(std::count(row.begin(), row.end(), least));
    if (least != top && at_least > 1 && 32 * at_least > row.size()) continue;
    Cost next = least;
    for (const Cost cost : row) next = std::max(next, cost == top ? least : cost);
    if (next == least || (top - next).units / kMostLeap < (next - least).units) at_ceiling += count;
  }
  return static_cast<double>(at_ceiling) / static_cast<double>(kRows * table.capacities.size());
}

std::optional<Solution> solve_below_ceiling(const Table& table, bool as_lists,
                                            const Control& control,
                                            const std::function<Solution(const Problem&)>& solve) {
  const std::size_t servers = table.capacities.size();
  const std::size_t count = table.requests.size();
  Problem below = amounts_of(table, as_lists);
  const Amount demand{static_cast<std::int64_t>(below.total_demand())};
  const std::vector<Cost> ceilings =
      ceilings_of(table, std::reduce(table.capacities.begin(), table.capacities.end()) < demand);
  if (ceilings.empty()) return std::nullopt;
  below.capacities.push_back(demand + Amount{1});
  BorrowedRows rows{table, control};
  const auto network = std::make_shared<Network>(
      as_lists ? lists_of(table, ceilings)
               : dense_network(servers + 1, count, without_ceilings(rows.take(), servers)));
  below.network = network;
  Solution solution = solve(below);
  fill_up(below, solution);
  if (!as_lists && !rows.is_copy())
    rows.give_back(with_ceilings(std::move(network->costs), servers));
  return solution;
}

}  // namespace dts
