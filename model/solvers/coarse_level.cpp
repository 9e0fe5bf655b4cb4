#include "model/solvers/coarse_level.hpp"

#include <algorithm>

#include "model/draft.hpp"
#include "model/large_pages.hpp"
#include "model/random.hpp"
#include "model/solvers/parallel.hpp"
#include "model/solvers/row_scan.hpp"

namespace dts {
namespace {

/// The longer side shrinks to a third, and the other to no more than that.
template <class CostOf>
Groups group_side(std::span<const Amount> amounts, std::size_t others, CostOf cost_of) {
  constexpr std::size_t kShrink = 3;
  const std::size_t longer = std::max(amounts.size(), others);
  Random random{1};
  std::array<std::size_t, kLandmarks> landmarks{};
  for (std::size_t i = 0; i < kLandmarks; ++i)
    landmarks[i] = (i * others + random.below(others)) / kLandmarks;
  std::vector<Cost> costs;
  costs.reserve(amounts.size() * kLandmarks);
  for (std::size_t id = 0; id < amounts.size(); ++id) {
    for (const std::size_t landmark : landmarks) costs.push_back(cost_of(id, landmark));
  }
  return find_groups(costs, amounts,
                     std::max<std::size_t>(1, (kShrink * amounts.size() + longer / 2) / longer));
}

/// Hands out the amounts of each group's members in turn.
class Dealer {
 public:
  Dealer(const Groups& groups, std::vector<Amount> amounts)
      : groups_(groups), left_(std::move(amounts)), next_(groups.count()) {}

  std::uint32_t next(std::size_t group) {
    const std::uint32_t* members = &groups_.members[group * groups_.size];
    while (!left_[members[next_[group]]].positive()) ++next_[group];
    return members[next_[group]];
  }
  Amount& left(std::uint32_t member) { return left_[member]; }

 private:
  const Groups& groups_;
  std::vector<Amount> left_;
  std::vector<std::uint32_t> next_;
};

}  // namespace

CoarseLevel::CoarseLevel(const Table& fine, unsigned threads)
    : fine_(fine),
      servers_(group_side(fine.capacities, fine.requests.size(),
                          [&](std::size_t s, std::size_t r) { return fine.row(r)[s]; })),
      sites_(group_side(fine.demands(), fine.capacities.size(),
                        [&](std::size_t r, std::size_t s) { return fine.row(r)[s]; })) {
  for (std::size_t r = 0; r < sites_.count(); ++r) {
    const SiteId site = keeps_servers() ? fine.requests[sites_.centre(r)].site : SiteId{r};
    requests_.push_back({site, ReplicaSetId{0}, sites_.amounts[r]});
  }
  if (keeps_servers()) return;
  auto costs = large_vector<Cost>(servers_.count() * sites_.count());
  std::vector<std::pair<std::uint32_t, std::uint32_t>> centres;  // In the order of memory.
  for (std::uint32_t s = 0; s < servers_.count(); ++s) centres.emplace_back(servers_.centre(s), s);
  std::sort(centres.begin(), centres.end());
  for_each_task(sites_.count(), sites_.count() * fine.capacities.size(), threads,
                [&](std::size_t r) {
                  const Cost* row = fine.row(sites_.centre(r));
                  for (const auto& [centre, s] : centres)
                    costs[r * servers_.count() + s] = row[centre];
                });
  network_ = dense_network(servers_.count(), sites_.count(), std::move(costs));
}

std::vector<Cost> CoarseLevel::extend_prices(const std::vector<Cost>& coarse,
                                             unsigned threads) const {
  constexpr std::size_t kTasks = 4;
  const std::size_t servers = fine_.capacities.size();
  const Cost none{-kUnmetCost.units / 4};
  std::vector<std::vector<Cost>> found(kTasks, std::vector<Cost>(servers, none));
  for_each_task(kTasks, servers * requests_.size(), threads, [&](std::size_t task) {
    for (std::size_t r = task; r < requests_.size(); r += kTasks) {
      const Cost worth = least_sum(table().row(r), coarse.data(), coarse.size());
      raise_to_offers(found[task].data(), fine_.row(sites_.centre(r)), servers,
                      std::min(worth, kUnmetCost));
    }
  });
  std::vector<Cost>& prices = found[0];
  Total spare = 0;
  Cost lowest;
  for (std::size_t s = 0; s < servers; ++s) {
    for (const auto& other : found) prices[s] = std::max(prices[s], other[s]);
    if (prices[s] != none) lowest = std::min(lowest, prices[s]);
    spare += fine_.capacities[s].units;
  }
  for (const Request& request : requests_) spare -= request.demand.units;
  // With nothing to spare, only the differences of prices matter, and none need be cut off at 0.
  const Cost highest{kUnmetCost.units + kUnmetCost.units / 4};
  for (Cost& price : prices)
    price = std::clamp(price - (spare > 0 ? Cost{} : lowest), Cost{}, highest);
  return std::move(prices);
}

Sketch CoarseLevel::refine(const Sketch& coarse, unsigned threads) const {
  Sketch sketch{
      {{}, keeps_servers() ? coarse.guess.prices : extend_prices(coarse.guess.prices, threads)},
      {},
      coarse.reach / 2,
      coarse.noise,
      coarse.coarse_gap,
      coarse.finer_widening,
      1,
      coarse.has_ties,
      coarse.last_gap};
  for (const ListedArc& arc : coarse.arcs)
    sketch.arcs.push_back({sites_.centre(arc.request), servers_.centre(arc.server), arc.cost});
  Dealer servers{servers_, {fine_.capacities.begin(), fine_.capacities.end()}};
  Dealer requests{sites_, fine_.demands()};
  for (const Route& route : coarse.guess.routes) {
    for (Amount left = route.amount; left.positive();) {
      const std::uint32_t s = servers.next(route.server);
      const std::uint32_t r = requests.next(route.request);
      const Amount amount = std::min({left, servers.left(s), requests.left(r)});
      if (fine_.row(r)[s] != kNoRoute)
        sketch.guess.routes.push_back({RequestId{r}, ServerId{s}, amount});
      left -= amount;
      servers.left(s) -= amount;
      requests.left(r) -= amount;
    }
  }
  return sketch;
}

}  // namespace dts
