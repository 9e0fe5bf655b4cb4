#include "model/draft.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>
#include <utility>

#include "model/errors.hpp"
#include "model/large_pages.hpp"
#include "model/limits.hpp"

namespace dts {
namespace {

std::string rounding_warning(const Draft& draft, bool amounts_rounded, std::size_t vanished) {
  const char* how = !amounts_rounded      ? "costs to the nearest"
                    : draft.costs_rounded ? "costs to the nearest, capacities up and demands down"
                                          : "capacities up and demands down";
  return fmt::format(
      "warning: {}: some numbers have too many digits to be exact, and were rounded to at most 12 "
      "significant digits of the largest of their kind: {}{}",
      draft.source, how,
      vanished == 0
          ? ""
          : fmt::format(". {} demand(s) became 0; make the largest amounts smaller", vanished));
}

/// A number of one digit, safely above this sum.
Decimal ceiling_over(double sum) {
  if (sum <= 0) return {1, 0};
  const int exponent = static_cast<int>(std::floor(std::log10(sum)));
  return make_decimal(static_cast<std::int64_t>(1.001 * sum / std::pow(10.0, exponent)) + 1,
                      -exponent);
}

/// A capacity above all demand cannot bind, so it must not decide how finely amounts are kept.
/// If it would, this lowers it to just above all demand, and returns it as it was.
std::map<ServerId, Decimal> lower_vast_capacities(Draft& draft, const NumberProfile& demands) {
  const auto as_stated = amount_scales(draft.capacity_profile(), demands);
  const Decimal ceiling = ceiling_over((draft.headroom.digits == 0 ? 1 : 10) * demands.sum);
  std::map<ServerId, Decimal> vast;
  for (ServerId s{0}; s < draft.capacities.size(); ++s) {
    if (is_less(ceiling, draft.capacities[s]))
      vast[s] = std::exchange(draft.capacities[s], ceiling);
  }
  const auto lowered = amount_scales(draft.capacity_profile(), demands);
  const auto is_as_fine = [](const Scale& scale, const Scale& other) {
    return scale.places >= other.places && scale.rounded_places >= other.rounded_places;
  };
  const bool some_are_inexact = (draft.capacity_profile().places_seen >> 63) != 0;
  if (!as_stated || !lowered || !is_as_fine(as_stated->demands, lowered->demands) ||
      (some_are_inexact && !is_as_fine(as_stated->capacities, lowered->capacities))) {
    return vast;
  }
  for (const auto& [server, capacity] : vast) draft.capacities[server] = capacity;
  return {};
}

/// Asks for a unit that is fine enough for a quarter of each reserve.
void make_room_for_steps(const Draft& draft, NumberProfile& capacities) {
  if (draft.headroom.digits == 0) return;
  for (const Decimal capacity : draft.capacities) {
    Total digits = Total{capacity.digits} * draft.headroom.digits * 25;
    int places = 2 - capacity.exponent - draft.headroom.exponent;
    for (; places > 0 && digits % 10 == 0; --places) digits /= 10;
    if (!capacity.floating) capacities.places_seen |= std::uint64_t{1} << std::clamp(places, 0, 63);
  }
}

}  // namespace

void sort_by_site_and_content(std::vector<Demand>& demands) {
  const auto before = [](const Demand& a, const Demand& b) { return comes_before(a, b); };
  if (!std::is_sorted(demands.begin(), demands.end(), before)) {
    std::sort(demands.begin(), demands.end(), before);
  }
}

NumberProfile Draft::capacity_profile() const {
  NumberProfile profile;
  for (const Decimal capacity : capacities) profile.add(capacity);
  return profile;
}

NumberProfile Draft::demand_profile() const {
  NumberProfile profile;
  for (const Demand& demand : demands) profile.add(demand.amount);
  return profile;
}

ReplicaSetId Draft::replicas_of(const Demand& demand) const {
  if (catalog.cdn) return catalog.replicas[demand.content];
  return ReplicaSetId{network->listed ? demand.site.value : 0};
}

Problem make_problem(Draft draft, const NumberProfile& demands, const Notify& notify) {
  Problem problem;
  problem.vast_capacities = lower_vast_capacities(draft, demands);
  problem.headroom = draft.headroom;
  problem.maximize = draft.maximize;
  NumberProfile capacities = draft.capacity_profile();
  make_room_for_steps(draft, capacities);
  const auto scales = amount_scales(capacities, demands);
  if (!scales) {
    refuse(Place{draft.source},
           "capacities and demands add up to {:.3g}, past the limit of 4e18; use a larger unit",
           capacities.sum + demands.sum);
  }
  const Scale& scale = scales->demands;
  bool rounded = false;
  std::size_t vanished = 0;
  for (const Decimal capacity : draft.capacities) {
    rounded |= scales->capacities.rounds(capacity);
    problem.capacities.emplace_back(scales->capacities.units(capacity, Rounding::kUp));
  }
  sort_by_site_and_content(draft.demands);
  problem.requests.reserve(draft.demands.size());
  problem.contents.reserve(draft.demands.size());
  for (const Demand& demand : draft.demands) {
    rounded |= scale.rounds(demand.amount);
    const Amount amount{scale.units(demand.amount, Rounding::kDown)};
    vanished += !amount.positive() && demand.amount.digits != 0 ? 1 : 0;
    if (!amount.positive()) continue;
    if (!problem.requests.empty() && problem.requests.back().site == demand.site &&
        problem.contents.back() == demand.content) {
      problem.requests.back().demand += amount;
    } else {
      problem.requests.push_back({demand.site, draft.replicas_of(demand), amount});
      problem.contents.push_back(demand.content);
    }
  }
  if ((rounded || draft.costs_rounded) && notify)
    notify(rounding_warning(draft, rounded, vanished));
  problem.network = std::move(draft.network);
  problem.catalog = std::move(draft.catalog);
  problem.amount_scale = scale;
  problem.cost_scale = draft.cost_scale;
  return problem;
}

Problem make_problem(Draft draft, const Notify& notify) {
  const NumberProfile demands = draft.demand_profile();
  return make_problem(std::move(draft), demands, notify);
}

Draft make_draft(Problem problem) {
  Draft draft;
  const int places = problem.amount_scale.places;
  for (ServerId s{0}; s < problem.servers(); ++s)
    draft.capacities.push_back(problem.stated_capacity(s));
  for (RequestId r{0}; r < problem.requests.size(); ++r) {
    const Request& request = problem.requests[r];
    draft.demands.push_back(
        {request.site, problem.contents[r], make_decimal(request.demand.units, places)});
  }
  draft.network = std::move(problem.network);
  draft.catalog = std::move(problem.catalog);
  draft.cost_scale = problem.cost_scale;
  draft.headroom = problem.headroom;
  draft.maximize = problem.maximize;
  return draft;
}

Scale require_cost_scale(const NumberProfile& costs, std::size_t servers,
                         const std::string& where) {
  const auto scale = cost_scale(costs, servers);
  if (!scale) {
    refuse("{}: a cost of {:.3g} is past the limit of {} for {} servers; for no route, write inf",
           where, costs.largest, limits::max_cost_units(servers), servers);
  }
  return *scale;
}

void place_replicas(std::vector<Replica> replicas, Network& network, Catalog& catalog) {
  const std::size_t contents = catalog.contents.size();
  std::vector<std::vector<ServerId>> holders(contents + 1);  // The last is for the origins.
  for (const Replica& replica : replicas) {
    holders[replica.content.valid() ? replica.content.value : contents].push_back(replica.server);
  }
  replicas = {};
  for (std::size_t i = 0; i < contents; ++i) {
    holders[i].insert(holders[i].end(), holders.back().begin(), holders.back().end());
  }
  number_replica_sets(std::move(holders), network, catalog);
}

void number_replica_sets(std::vector<std::vector<ServerId>> holders, Network& network,
                         Catalog& catalog) {
  for (auto& set : holders) {
    std::sort(set.begin(), set.end());
    set.erase(std::unique(set.begin(), set.end()), set.end());
  }
  std::vector<std::size_t> order(holders.size());
  std::iota(order.begin(), order.end(), std::size_t{0});
  std::sort(order.begin(), order.end(), [&](auto a, auto b) { return holders[a] < holders[b]; });

  network.set_begin = {0};
  network.set_members.clear();
  catalog.replicas.resize(holders.size());
  for (std::size_t i = 0; i < order.size(); ++i) {
    if (i == 0 || holders[order[i]] != holders[order[i - 1]]) network.add_set(holders[order[i]]);
    catalog.replicas[order[i]] = ReplicaSetId{network.sets() - 1};
  }
  catalog.origins = catalog.replicas.back();
  catalog.replicas.pop_back();
}

/// Large lists are faster to solve up to a sixth, and past that take more memory to build.
bool fill_a_table(std::size_t arcs, std::size_t servers, std::size_t sites) {
  constexpr std::size_t kLargeSide = 290;
  return (std::min(servers, sites) < kLargeSide ? 2 : 6) * arcs > servers * sites;
}

std::vector<Cost> room_for_table(std::size_t servers, std::size_t sites) {
  std::vector<Cost> costs;
  reserve_large(costs, (servers + 1) * sites);
  return costs;
}

Network plain_network(std::size_t servers, std::size_t sites, std::vector<Arc> arcs) {
  if (fill_a_table(arcs.size(), servers, sites)) {
    std::vector<Cost> costs = room_for_table(servers, sites);
    costs.assign(servers * sites, kNoRoute);
    for (const Arc& arc : arcs) {
      Cost& cell = costs[arc.site * servers + arc.server];
      cell = std::min(cell, arc.cost);
    }
    return dense_network(servers, sites, std::move(costs));
  }
  const auto key = [](const Arc& a) { return std::tuple{a.site.value, a.server.value, a.cost}; };
  std::sort(arcs.begin(), arcs.end(), [&](const Arc& a, const Arc& b) { return key(a) < key(b); });
  Network network;
  network.servers = servers;
  network.sites = sites;
  network.listed = true;
  auto arc = arcs.begin();
  for (SiteId site{0}; site < sites; ++site) {
    for (ServerId last; arc != arcs.end() && arc->site == site; last = arc++->server) {
      if (arc->server == last) continue;
      network.set_members.push_back(arc->server);
      network.costs.push_back(arc->cost);
    }
    network.set_begin.push_back(network.set_members.size());
  }
  return network;
}

Network dense_network(std::size_t servers, std::size_t sites, std::vector<Cost> costs) {
  Network network;
  network.servers = servers;
  network.sites = sites;
  network.costs = std::move(costs);
  std::vector<ServerId> everyone(servers);
  std::iota(everyone.begin(), everyone.end(), ServerId{0});
  network.add_set(everyone);
  return network;
}

void negate_costs(Network& network) {
  for (Cost& cost : network.costs) cost = cost == kNoRoute ? cost : -cost;
}

}  // namespace dts
