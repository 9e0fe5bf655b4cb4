#include "model/solvers/dense_start.hpp"

#include <algorithm>
#include <cstdlib>

#include "model/random.hpp"
#include "model/solvers/coarse_level.hpp"
#include "model/solvers/greedy_start.hpp"
#include "model/solvers/pricer.hpp"
#include "model/solvers/sparse_start.hpp"

namespace dts {
namespace {

// Half the ε that a shortlist is bid to, as a share of its typical gap, where rounds are dear or
// cheap.
constexpr double kRough = 0.4;
constexpr double kFine = 0.1;

struct Improvement {
  Round round;
  bool is_sound = false;  ///< No route was made to look cheaper than it is.
};

/// One at which a first round would have taken about six bids a node.
double better_epsilon(const Round& round, const Table& table) {
  const auto aim = static_cast<double>(6 * (table.requests.size() + table.capacities.size()));
  return round.epsilon * std::clamp(static_cast<double>(round.bids) / aim, 0.25, 4.0);
}

Improvement improve(Sketch& sketch, Shortlist list, const Effort& effort) {
  sketch.arcs = list.arcs();
  const double found = typical_gap(list.table(), sketch.guess.prices);
  sketch.has_ties = sketch.has_ties || sketch.is_tie(found) || 16 * found < sketch.last_gap;
  sketch.last_gap = found;
  const double gap = sketch.has_ties ? std::max(found, sketch.coarse_gap / 2) : found;
  sketch.reach = std::max(sketch.reach, 64 * gap);
  const std::vector<bool> is_softened = list.soften(sketch.guess.prices, sketch.reach);
  const Table table = list.table();
  Bidding bidding{table, sketch.guess};
  Round round = bidding.first_round(gap * kRough * sketch.widening, effort);
  const double wanted = std::max(1.0, better_epsilon(round, table) / (gap * kRough));
  sketch.finer_widening = std::max(sketch.finer_widening, wanted);
  sketch.widening = std::max(1.0, wanted / 4);
  const auto is_fine_enough = [&] {
    return round.epsilon <= 2 * gap * (is_nearly_done(round, table) ? kRough : kFine);
  };
  while (!is_fine_enough() && !round.is_cut_short && !round.is_finest && effort.goes_on())
    round = bidding.next_round(std::max(round.epsilon / 6, gap * kFine), effort);
  sketch.guess = bidding.guess();
  const bool is_sound = std::none_of(
      bidding.shipments().begin(), bidding.shipments().end(),
      [&](const Shipment& s) { return is_softened[bidding.arcs().find(s.bidder, s.object)]; });
  if (!is_sound) sketch.reach *= 4;
  return {round, is_sound};
}

/// Large costs were most likely rounded, to whole units, as doubles or as floats, whose last bits
/// are zeros. Paths add that up.
std::int64_t rounding_noise(Cost cost) {
  const std::int64_t size = std::abs(cost.units);
  const bool is_float = size % (1 << 20) == 0;
  return std::max(size >> (is_float ? 21 : 32), std::min<std::int64_t>(size >> 12, 8));
}

/// The smallest table is solved exactly. Its prices may be off by a few times the gap between a
/// request's cheapest arcs, ties aside.
Sketch sketch_by_simplex(const Table& table) {
  constexpr std::size_t kArcsKept = 16;
  Simplex simplex = greedy_start(table);
  simplex.optimise(table.requests, {}, {});
  const Cost* prices = simplex.basis().prices();
  Sketch sketch{{simplex.basis().routes(), {prices, prices + table.capacities.size()}}};
  std::int64_t noise = 0;
  for (const Route& route : sketch.guess.routes)
    noise = std::max(noise, rounding_noise(table.row(route.request)[route.server]));
  Pricer pricer{table.network};
  std::vector<Cost> gaps{Cost{}};
  for (std::uint32_t r = 0; r < table.requests.size(); ++r) {
    const auto offers = pricer.cheapest(table.requests[r], prices, kAboveAnyOffer, kArcsKept);
    for (const Offer& offer : offers) sketch.arcs.push_back({r, offer.server, offer.cost});
    if (offers.size() < 4) continue;
    Cost gap = kNoRoute;
    const Cost least = std::max(offers[3].sum - offers[0].sum, Cost{noise + 1});
    table.network.for_each_route(table.requests[r], [&](ServerId s, Cost cost) {
      if (const Cost own = cost + prices[s] - offers[0].sum; own >= least) gap = std::min(gap, own);
    });
    if (!holds_unmet_cost(gap)) gaps.push_back(gap);
  }
  std::sort(gaps.begin(), gaps.end());
  const Cost median = gaps[gaps.size() / 2];
  sketch.coarse_gap = static_cast<double>(median.units);
  sketch.noise = static_cast<double>(noise);
  sketch.reach = 4 * sketch.coarse_gap;
  return sketch;
}

Sketch sketch_from_coarse(const Table& fine, const Effort& effort) {
  constexpr int kMostPasses = 4;
  const CoarseLevel level{fine, effort.threads};
  const Table table = level.table();
  if (table.capacities.size() < kLeastServersForShortlists ||
      table.capacities.size() * table.requests.size() < 10000)
    return level.refine(sketch_by_simplex(table), effort.threads);
  Sketch sketch = sketch_from_coarse(table, effort);
  for (int pass = 0; pass < kMostPasses && effort.goes_on(); ++pass) {
    if (improve(sketch, Shortlist{table, sketch, effort.threads}, effort).is_sound) break;
  }
  return level.refine(sketch, effort.threads);
}

/// Lists have no coarse copy. A few arcs at random span the gaps that the cheapest leave.
Sketch sketch_from_sample(const Table& table, std::span<const Cost> prices) {
  constexpr std::size_t kArcsEach = 3;
  Sketch sketch{{{}, {prices.begin(), prices.end()}}};
  sketch.guess.prices.resize(table.capacities.size());
  Random random{1};
  const Network& network = table.network;
  for (std::uint32_t r = 0; r < table.requests.size(); ++r) {
    const ReplicaSetId set = table.requests[r].replicas;
    const std::size_t size = network.members(set).size();
    for (std::size_t i = 0; i < std::min(kArcsEach, size); ++i) {
      const std::size_t at = network.set_begin[set] + random.below(size);
      sketch.arcs.push_back({r, network.set_members[at].value, network.costs[at]});
    }
  }
  return sketch;
}

/// As on a line or in city blocks, where many routes are equally good and the rest far worse.
/// Pricing by rows then beats bids.
bool is_small_with_ties(const Table& table, const Shortlist& list, const Sketch& sketch) {
  constexpr std::size_t kMostCells = 600'000;
  return is_priced_by_rows(table.network, table.requests.size()) &&
         table.requests.size() * table.capacities.size() <= kMostCells && sketch.coarse_gap > 4 &&
         sketch.is_tie(typical_gap(list.table(), sketch.guess.prices, 9));
}

/// The arcs that are nearly tight are the first working set, or a sample if ties make them many.
Simplex widen(Simplex listed, const Shortlist& list, const Table& table) {
  Basis& basis = listed.basis();
  const double near = typical_gap(list.table(), {basis.prices(), table.capacities.size()}) * 0.2;
  std::vector<Basis::Arc> working;
  for (const ListedArc& arc : list.arcs()) {
    const Basis::Arc own{arc.request + 1, arc.server, arc.cost};
    if (static_cast<double>(basis.reduced_cost(own).units) < near) working.push_back(own);
  }
  const std::size_t stride = working.size() / (table.requests.size() + table.capacities.size());
  if (stride > 1) {
    for (std::size_t i = 0; i < working.size() / stride; ++i) working[i] = working[i * stride];
    working.resize(working.size() / stride);
  }
  Simplex simplex{table.network, std::move(basis), std::move(working)};
  simplex.stats() = std::move(listed.stats());
  return simplex;
}

}  // namespace

Simplex dense_start(const Table& table, std::span<const Cost> prices, const Effort& effort) {
  constexpr int kMostPasses = 10;
  constexpr double kMostOff = 0.25;
  Sketch sketch =
      table.network.listed ? sketch_from_sample(table, prices) : sketch_from_coarse(table, effort);
  Improvement last;
  double last_off = 1;
  for (int pass = 0;; ++pass) {
    Shortlist list{table, sketch, effort.threads};
    if (pass == 0 && is_small_with_ties(table, list, sketch))
      return greedy_start(table, sketch.guess.prices, effort);
    const double off = list.share_off(sketch.guess, 2 * last.round.epsilon + 1);
    // Where a pass makes things worse, as many ties can, so would the next.
    const bool is_over = last.is_sound && (off < kMostOff || off > last_off);
    last_off = off;
    if (!is_over && pass < kMostPasses && effort.goes_on()) {
      last = improve(sketch, list, effort);
      if (!last.is_sound || !table.is_mostly_leaves()) continue;
    }
    Bidding bidding{list.table(), sketch.guess};
    Round round = last.round;
    if ((round.is_cut_short || !is_nearly_done(round, table)) && effort.goes_on())
      round = bidding.first_round(round.epsilon, effort);
    return widen(finish_bidding(bidding, round, list.table(), effort), list, table);
  }
}

}  // namespace dts
