#include "model/solvers/simplex.hpp"

#include <algorithm>
#include <utility>

#include "model/solvers/list_search.hpp"
#include "model/solvers/parallel.hpp"
#include "model/solvers/pricer.hpp"
#include "model/solvers/table.hpp"

namespace dts {
namespace {

constexpr std::size_t kCachedCells = 1'200'000;
constexpr std::size_t kArcsPerViolator = 6;
constexpr std::uint64_t kPivotsPerCheckIn = 64;

}  // namespace

bool is_priced_by_rows(const Network& network, std::size_t requests) {
  return !network.listed && network.set_members.size() == network.servers && network.sets() == 1 &&
         network.servers >= CoarseTable::kLeastServers && requests > 0 &&
         requests * network.servers <= kCachedCells && requests <= 32 * network.servers;
}

Simplex::Simplex(const Network& network, Basis basis, std::vector<Arc> working)
    : network_(network), basis_(std::move(basis)), working_(std::move(working)) {
  for (Index s = 0; s < basis_.root(); ++s) working_.arcs().push_back({Basis::kSpare, s, Cost{}});
}

Ending Simplex::optimise(std::span<const Request> requests, const Control& control,
                         const Stopwatch& watch, unsigned threads) {
  if (const auto ending = check_in(control, watch)) return *ending;
  std::optional<CoarseTable> table;
  if (working_.size() == basis_.root() && is_priced_by_rows(network_, requests.size()))
    table.emplace(network_, requests);
  std::optional<ListSearch> lists;
  if (working_.size() == basis_.root() && ListSearch::suits(network_, requests))
    lists.emplace(network_, requests);
  while (true) {
    const auto entering = table   ? search_rows(requests, *table)
                          : lists ? lists->search(basis_)
                                  : working_.search(basis_);
    if (entering) {
      const bool was_short = basis_.objective().unmet != 0;
      basis_.pivot(entering->arc, entering->reduced);
      const bool became_feasible = was_short && basis_.objective().unmet == 0;
      if (++stats_.pivots % kPivotsPerCheckIn != 0 && !became_feasible) continue;
      if (const auto ending = check_in(control, watch)) return *ending;
      if (basis_.work() + (lists ? lists->arcs_read() / 3 : 0) > most_work_)
        return Ending::kInterrupted;
    } else if (table) {
      table.reset();
    } else if (lists || !grow_working_set(requests, threads)) {
      stats_.history.record({watch.seconds(), stats_.pivots, basis_.objective()});
      return Ending::kComplete;
    } else if (control.must_stop(watch)) {
      return Ending::kInterrupted;
    }
  }
}

std::optional<Ending> Simplex::check_in(const Control& control, const Stopwatch& watch) {
  stats_.history.record({watch.seconds(), stats_.pivots, basis_.objective()});
  if (control.progress) control.progress(stats_.pivots, "pivots");
  if (control.stop_at_feasible && basis_.objective().unmet == 0) return Ending::kUnproved;
  if (control.must_stop(watch)) return Ending::kInterrupted;
  return std::nullopt;
}

/// The most negative of the next few requests' candidates. A wide table has many leaves, whose
/// pivots gain little, so there it pays to look further.
std::optional<Entering> Simplex::search_rows(std::span<const Request> requests,
                                             CoarseTable& table) {
  const std::size_t wanted = requests.size() > 3 * network_.servers ? 8 : 4;
  const auto arc_of = [&](Index request, Index server) {
    return Arc{request, server, network_.row(requests[request - 1].site)[server]};
  };
  table.set_prices(basis_.prices());
  std::int64_t least = 0;
  Index best_request = 0;
  Index best_server = 0;
  for (std::size_t seen = 0; seen < requests.size() && (seen < wanted || least == 0); seen += 4) {
    std::size_t row = std::exchange(next_row_, next_row_ + 4 < requests.size() ? next_row_ + 4 : 0);
    for (const Index server : table.candidates(row)) {
      const auto request = static_cast<Index>(std::min(++row, requests.size()));
      const std::int64_t reduced = basis_.reduced_cost(arc_of(request, server)).units;
      const Index better = -static_cast<Index>(reduced < least);  // No branch to mispredict.
      best_request ^= (best_request ^ request) & better;
      best_server ^= (best_server ^ server) & better;
      least = std::min(least, reduced);
      // Which requests go short, and which servers keep room, must be settled along with the rest.
      if (const Cost gain = kUnmetCost - basis_.price_of(request); gain.units < least) [[unlikely]]
        return Entering{{request, basis_.root(), kUnmetCost}, gain};
      if (const Cost gain = basis_.server_price(server); gain.units < least) [[unlikely]]
        return Entering{{Basis::kSpare, server, Cost{}}, gain};
    }
  }
  if (least == 0) return std::nullopt;
  return Entering{arc_of(best_request, best_server), Cost{least}};
}

/// Where the working set lacked an arc, prices overshoot, and nearly every leaf then wants to move.
/// Those that gain the most will do, so this estimates the gain that as many reach as are in the
/// set.
Cost Simplex::least_gain_to_list(std::span<const Request> requests, const Cost* prices) const {
  constexpr std::size_t kSample = 1024;
  const std::size_t stride = requests.size() / kSample;
  if (stride < 16 || 2 * working_.size() > requests.size()) return {};
  const Pricer pricer{network_};
  std::vector<Cost> gains;
  for (std::size_t i = 0; i < kSample * stride; i += stride) {
    const Cost least = std::min(pricer.least(requests[i], prices), kUnmetCost);
    gains.push_back(basis_.price_of(static_cast<Index>(i + 1)) - least);
  }
  const auto nth = gains.end() - 8 - static_cast<std::ptrdiff_t>(working_.size() / stride / 2);
  std::nth_element(gains.begin(), nth, gains.end());
  return std::max(*nth - Cost{1}, Cost{});
}

/// No arc of the working set is negative now, so each negative one found is new.
bool Simplex::grow_working_set(std::span<const Request> requests, unsigned threads) {
  const std::size_t before = working_.size();
  const bool mostly_leaves = Table{network_, {}, requests}.is_mostly_leaves();
  const Cost* prices = basis_.prices();
  const Cost too_little = mostly_leaves ? least_gain_to_list(requests, prices) : Cost{};
  const auto pass = [&](std::size_t begin, std::size_t end, std::vector<Arc>& out) {
    Pricer pricer{network_};
    for (std::size_t i = begin; i < end; ++i) {
      const auto r = static_cast<Index>(i + 1);
      const Cost price = basis_.price_of(r) - too_little;
      if (price > kUnmetCost) out.push_back({r, basis_.root(), kUnmetCost});
      if (pricer.least(requests[i], prices) >= price) continue;
      for (const Offer& offer : pricer.cheapest(requests[i], prices, price, kArcsPerViolator)) {
        out.push_back({r, offer.server, offer.cost});
      }
      if (mostly_leaves) out.push_back(basis_.parent_arc(r));  // Its way back, as prices settle.
    }
  };
  pass_over_requests(network_, requests.size(), threads, working_.arcs(), pass);
  return working_.size() > before;
}

}  // namespace dts
