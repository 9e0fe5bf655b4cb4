#include "model/solvers/best_start.hpp"

#include "model/solvers/ceiling.hpp"
#include "model/solvers/dense_start.hpp"
#include "model/solvers/empty_start.hpp"
#include "model/solvers/greedy_start.hpp"
#include "model/solvers/scales.hpp"
#include "model/solvers/sparse_start.hpp"

namespace dts {

/// Bids pay where the tree is large. They give no plan until they end, so they are not for a run
/// that wants the first feasible one.
Simplex best_start(const Table& table, std::span<const Cost> prices, const Control& control,
                   const Effort& effort) {
  constexpr std::size_t kLeastSideToStartEmpty = 40;
  const std::size_t servers = table.capacities.size();
  const std::size_t requests = table.requests.size();
  const std::size_t side = std::min(servers, requests);
  const bool is_full = table.is_full() && requests < 50 * servers;
  const bool is_sparse = table.network.listed && requests < 20 * servers;
  if (is_full && side >= kLeastSideForScales && requests_differ_in_scale(table))
    return start_by_scale(table);
  if (control.stop_at_feasible || !(is_full || is_sparse))
    return greedy_start(table, prices, effort);
  if (side < kLeastSideToBid) {
    const bool starts_empty = is_sparse && prices.empty() && side >= kLeastSideToStartEmpty &&
                              std::max(servers, requests) < 2 * side;
    return starts_empty ? empty_start(table) : greedy_start(table, prices, effort);
  }
  if (is_full) {
    const bool has_many_ties =
        is_priced_by_rows(table.network, requests) && share_at_ceiling(table) > 0.2;
    return has_many_ties ? greedy_start(table, prices, effort) : dense_start(table, prices, effort);
  }
  if (prices.empty()) {
    if (auto simplex = try_empty_start(table, effort)) return std::move(*simplex);
  }
  constexpr std::size_t kLongList = 40;
  return table.network.costs.size() < kLongList * requests ? sparse_start(table, prices, effort)
                                                           : dense_start(table, prices, effort);
}

}  // namespace dts
