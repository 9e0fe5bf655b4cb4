#include "model/reserves.hpp"

#include <algorithm>

#include "model/errors.hpp"
#include "model/limits.hpp"

namespace dts {
namespace {

constexpr int kHeadroomPlaces = 6;
constexpr std::int64_t kWholeShare = 1'000'000;
constexpr auto kSteps = static_cast<std::int64_t>(kReserveSteps);

Network network_with_steps(const Network& plain, Cost surcharge) {
  Network network;
  network.servers = (kReserveSteps + 1) * plain.servers;
  network.sites = plain.sites;
  network.listed = plain.listed;
  const auto add_costs = [&](const Cost* first, std::size_t count) {
    for (std::int64_t step = 0; step <= kSteps; ++step) {
      for (const Cost cost : std::span{first, count})
        network.costs.push_back(cost == kNoRoute ? cost : cost + Cost{step * surcharge.units});
    }
  };
  for (ReplicaSetId set{0}; set < plain.sets(); ++set) {
    for (std::size_t step = 0; step <= kReserveSteps; ++step) {
      for (const ServerId server : plain.members(set))
        network.set_members.emplace_back(step * plain.servers + server);
    }
    network.set_begin.push_back(network.set_members.size());
    if (plain.listed)
      add_costs(plain.costs.data() + plain.set_begin[set], plain.members(set).size());
  }
  for (SiteId site{0}; site < plain.sites && !plain.listed; ++site)
    add_costs(plain.row(site), plain.servers);
  return network;
}

}  // namespace

bool is_headroom(Decimal share) {
  return share.digits >= 0 && share.places() <= kHeadroomPlaces && !is_less({9, -1}, share);
}

Names names_with_steps(const Names& servers, Decimal headroom) {
  Names names = servers;
  for (std::size_t step = 1; step < layers_of(headroom); ++step) {
    for (const std::string& server : servers.all()) {
      std::string name = fmt::format("{}+{}", server, step);
      while (names.find(name)) name += '+';
      names.add(name);
    }
  }
  return names;
}

Amount step_of(const Problem& problem, ServerId server) {
  if (problem.vast_capacities.contains(server)) return {};
  const Total reserve = Total{problem.capacities[server].units} *
                        to_units(problem.headroom, kHeadroomPlaces, Rounding::kDown);
  return Amount{static_cast<std::int64_t>(reserve / kWholeShare / kSteps)};
}

Amount reserve_of(const Problem& problem, ServerId server) {
  return Amount{kSteps * step_of(problem, server).units};
}

Total reserve_used(const Problem& problem, ServerId server, Total load) {
  const Amount reserve = reserve_of(problem, server);
  return std::clamp<Total>(load - (problem.capacities[server] - reserve).units, 0, reserve.units);
}

Total weighted_reserve_use(const Problem& problem, std::span<const Total> loads) {
  Total sum = 0;
  for (ServerId s{0}; s < loads.size(); ++s) {
    for (Total above = reserve_used(problem, s, loads[s]); above > 0;
         above -= step_of(problem, s).units)
      sum += above;
  }
  return sum;
}

/// A cycle moves at most n + 1 requests, each for less than the range of the costs. P is twice
/// that, so that a price can be told apart into its steps and its cost.
Cost step_surcharge(const Problem& problem) {
  if (problem.headroom.digits == 0) return {};
  Cost least = kNoRoute;
  Cost greatest = -kNoRoute;
  for (const Cost cost : problem.network->costs) {
    if (cost == kNoRoute) continue;
    least = std::min(least, cost);
    greatest = std::max(greatest, cost);
  }
  if (least == kNoRoute) return Cost{1};
  // Along a path the surcharges cancel but for its ends, so it costs at most 26 (n + 1) such costs.
  const Cost limit{limits::max_cost_units(13 * (problem.servers() + 1))};
  if (std::max(greatest, -least) > limit)
    refuse("with --headroom, no cost may be past {}; give the costs fewer digits",
           problem.format(limit));
  return Cost{2 * static_cast<std::int64_t>(problem.servers() + 1) * (greatest - least).units + 1};
}

Problem with_steps(Problem problem) {
  if (problem.headroom.digits == 0) return problem;
  const std::size_t servers = problem.servers();
  std::vector<Amount> capacities = for_each_layer(problem.capacities, problem.headroom);
  for (ServerId s{0}; s < capacities.size(); ++s) {
    capacities[s] = s < servers ? capacities[s] - reserve_of(problem, s)
                                : step_of(problem, ServerId{s % servers});
  }
  problem.network = std::make_shared<const Network>(
      network_with_steps(*problem.network, step_surcharge(problem)));
  problem.capacities = std::move(capacities);
  problem.catalog.servers = names_with_steps(problem.catalog.servers, problem.headroom);
  problem.headroom = {};
  return problem;
}

void fold_routes(std::vector<Route>& routes, std::size_t servers) {
  for (Route& route : routes) route.server = ServerId{route.server % servers};
  tidy_routes(routes);
}

std::vector<Route> spread_routes(const Problem& problem, std::span<const Route> routes) {
  const std::size_t servers = problem.servers();
  std::vector<std::size_t> step(servers);
  std::vector<Amount> room;
  for (ServerId s{0}; s < servers; ++s)
    room.push_back(problem.capacities[s] - reserve_of(problem, s));
  std::vector<Route> spread;
  for (Route route : routes) {
    const ServerId s = route.server;
    for (; route.amount > room[s] && step[s] < kReserveSteps; room[s] = step_of(problem, s)) {
      spread.push_back({route.request, ServerId{step[s]++ * servers + s}, room[s]});
      route.amount -= room[s];
    }
    spread.push_back({route.request, ServerId{step[s] * servers + s}, route.amount});
    room[s] -= route.amount;
  }
  tidy_routes(spread);
  return spread;
}

}  // namespace dts
