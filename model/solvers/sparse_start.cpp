#include "model/solvers/sparse_start.hpp"

#include <algorithm>
#include <cmath>

#include "model/solvers/crossover.hpp"

namespace dts {
namespace {

constexpr std::size_t kVisitsPerBid = 45;  ///< A bid takes as long as a pivot's visit to so many.

/// A round that takes few bids has only broken ties anew, and the next can reach much further.
double next_epsilon(const Round& round, const Table& table) {
  return round.epsilon / (round.bids < table.requests.size() + table.capacities.size() ? 64 : 6);
}

}  // namespace

/// A first round changes every route, but leaves much less to do.
bool is_nearly_done(const Round& round, const Table& table) {
  if (round.epsilon < 0.5) return true;  // Costs are whole, so most changes are among ties.
  const std::size_t pivots = std::min(round.changed, table.requests.size() / 2);
  return pivots * static_cast<std::size_t>(3 * std::sqrt(table.capacities.size())) <
         kVisitsPerBid * round.bids;
}

/// Where costs differ in scale, round after round only looks nearly done. So once the simplex has
/// given up, it waits until few routes change, or until bids have taken several times as long.
Simplex finish_bidding(Bidding& bidding, Round round, const Table& table, const Effort& effort) {
  constexpr std::size_t kBidsPerBidLost = 7;
  std::size_t bids = 0;
  std::size_t bids_to_wait_for = 0;
  for (;; round = bidding.next_round(next_epsilon(round, table), effort)) {
    const bool is_last = round.is_finest || round.is_cut_short || !effort.goes_on();
    bids += round.bids;
    const bool waits = bids < bids_to_wait_for && round.epsilon >= 0.5 &&
                       3 * round.changed > table.requests.size();
    if (!is_last && (waits || !is_nearly_done(round, table))) continue;
    Simplex simplex{table.network, cross_over(bidding, table)};
    if (!is_last) simplex.limit_work(2 * kVisitsPerBid * round.bids);
    const Ending ending = simplex.optimise(table.requests, effort.control, effort.watch);
    bids_to_wait_for += kBidsPerBidLost * round.bids;
    if (ending != Ending::kComplete && effort.goes_on()) continue;
    simplex.limit_work(SIZE_MAX);
    return simplex;
  }
}

Simplex sparse_start(const Table& table, std::span<const Cost> prices, const Effort& effort) {
  Bidding bidding{table, {{}, {prices.begin(), prices.end()}}};
  const Round first = bidding.first_round(typical_gap(table, prices, SIZE_MAX) * 0.15, effort);
  return finish_bidding(bidding, first, table, effort);
}

}  // namespace dts
