#include "model/solvers/list_search.hpp"

#include <algorithm>
#include <utility>

#include "model/solvers/scattered_order.hpp"

namespace dts {
namespace {

// A sweep takes runs of so many requests in a scattered order. In their own order, one piece of the
// tree would swallow all others, and its cycles would grow long.
constexpr std::size_t kRun = 32;
constexpr std::size_t kPivotsRemembered = 64;
constexpr std::size_t kSweepsRemembered = 8;
constexpr std::size_t kLateFactor = 24;  ///< Sweeps then read so many times the requests wanted.
constexpr std::size_t kArcsPerSpareArc = 48;
constexpr std::size_t kSpareArcsCompared = 256;

}  // namespace

bool ListSearch::suits(const Network& network, std::span<const Request> requests) {
  constexpr std::size_t kLongestList = 256;
  return network.listed &&
         std::all_of(requests.begin(), requests.end(), [&](const Request& request) {
           return network.members(request.replicas).size() <= kLongestList;
         });
}

ListSearch::ListSearch(const Network& network, std::span<const Request> requests)
    : network_(network),
      requests_(requests),
      stride_(scattering_stride(round_up(requests.size(), kRun) / kRun) * kRun),
      is_suspect_(requests.size()) {}

/// The dearer pivots are, the more it pays to choose them well.
std::optional<Entering> ListSearch::search(const Basis& basis) {
  pivot_work_ +=
      basis.work() - std::min(basis.work(), last_work_) - pivot_work_ / kPivotsRemembered;
  last_work_ = basis.work();
  const std::size_t wanted = 4 + pivot_work_ / kPivotsRemembered / 20;
  if (rows_swept_ / kSweepsRemembered > kLateFactor * wanted) {
    if (!by_server_) by_server_.emplace(network_, requests_);
    for (const Index server : basis.turned()) {
      for (const Index row : by_server_->near(server)) suspect(row);
    }
  }
  if (arcs_read_ >= next_spare_check_) {
    if (const auto spare = find_spare_arc(basis)) return spare;
    next_spare_check_ = arcs_read_ + kArcsPerSpareArc * basis.root();
  }
  Rank best = look_nearby(basis, wanted);
  if (best.value == 0) best = sweep(basis, wanted);
  if (best.value == 0) return find_spare_arc(basis);
  Index server = basis.root();
  Cost least = kUnmetCost;
  network_.for_each_route(requests_[best.row], [&](ServerId s, Cost cost) {
    const Cost offer = cost + basis.server_price(s.value);
    server ^= (server ^ s.value) & -static_cast<Index>(offer < least);  // No branch to mispredict.
    least.units = std::min(least.units, offer.units);
  });
  const Basis::Arc arc{best.row + 1, server, least - basis.server_price(server)};
  const Cost reduced = least - basis.price_of(arc.request);
  if (const Cost gain = basis.server_price(arc.server); gain < reduced) [[unlikely]]
    return Entering{{Basis::kSpare, arc.server, Cost{}}, gain};
  return Entering{arc, reduced};
}

/// Pivots that serve more demand come last. Taken first, they would make a poor plan in a deep
/// tree.
inline std::int64_t ListSearch::rank(const Basis& basis, Index row) {
  const ReplicaSetId set = requests_[row].replicas;
  const Cost* cost = network_.costs.data() + network_.set_begin[set];
  std::int64_t least = kUnmetCost.units;
  for (const ServerId s : network_.members(set))
    least = std::min(least, (*cost++ + basis.server_price(s.value)).units);
  arcs_read_ += network_.members(set).size();
  const std::int64_t reduced = least - basis.price_of(row + 1).units;
  const bool serves_more = reduced < -kUnmetCost.units / 2;
  return reduced -
         (-static_cast<std::int64_t>((reduced < 0) & !serves_more) & 2 * kUnmetCost.units);
}

ListSearch::Rank ListSearch::sweep(const Basis& basis, std::size_t wanted) {
  const std::size_t count = requests_.size();
  Rank best;
  std::size_t seen = 0;
  for (; seen < count && (seen < wanted || best.value == 0); ++seen) {
    const auto row = static_cast<Index>(next_row_++);
    if (next_row_ % kRun == 0 || next_row_ == count)
      next_row_ = (row / kRun * kRun + stride_) % round_up(count, kRun);
    const std::int64_t value = rank(basis, row);
    best.row = value < best.value ? row : best.row;
    best.value = std::min(best.value, value);
  }
  rows_swept_ += seen - rows_swept_ / kSweepsRemembered;
  return best;
}

/// A suspect stays one for as long as it has a negative arc.
ListSearch::Rank ListSearch::look_nearby(const Basis& basis, std::size_t wanted) {
  const std::size_t count = suspects_.size();
  Rank best;
  for (std::size_t seen = 0; seen < count && (seen < wanted || best.value == 0); ++seen) {
    const Index row = suspects_.front();
    suspects_.pop_front();
    is_suspect_[row] = 0;
    const std::int64_t value = rank(basis, row);
    if (value < 0) suspect(row);
    if (value < best.value) best = {value, row};
  }
  return best;
}

std::optional<Entering> ListSearch::find_spare_arc(const Basis& basis) {
  Entering best{{Basis::kSpare, 0, Cost{}}, Cost{}};
  for (Index seen = 0; seen < basis.root() && (seen < kSpareArcsCompared || best.reduced == Cost{});
       ++seen) {
    const Index s =
        std::exchange(next_server_, next_server_ + 1 < basis.root() ? next_server_ + 1 : 0);
    if (basis.server_price(s) < best.reduced)
      best = {{Basis::kSpare, s, Cost{}}, basis.server_price(s)};
  }
  return best.reduced.negative() ? std::optional{best} : std::nullopt;
}

void ListSearch::suspect(Index row) {
  if (std::exchange(is_suspect_[row], 1) == 0) suspects_.push_back(row);
}

}  // namespace dts
