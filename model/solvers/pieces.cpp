#include "model/solvers/pieces.hpp"

#include <algorithm>
#include <numeric>
#include <thread>

#include "model/solvers/parallel.hpp"

namespace dts {
namespace {

/// One piece, or several small ones. Both lists rise.
struct Batch {
  std::vector<ServerId> servers;
  std::vector<RequestId> requests;
};

/// By server, the first one of its piece. Empty as soon as a piece has most of them.
std::vector<std::uint32_t> find_pieces(const Table& table) {
  const std::size_t servers = table.capacities.size();
  std::vector<std::uint32_t> firsts(servers);
  std::vector<std::uint32_t> sizes(servers, 1);
  std::iota(firsts.begin(), firsts.end(), 0);
  const auto first_of = [&](std::uint32_t s) {
    while (firsts[s] != s) s = firsts[s] = firsts[firsts[s]];
    return s;
  };
  for (const Request& request : table.requests) {
    const auto members = table.network.members(request.replicas);
    if (members.empty()) continue;
    std::uint32_t joined = first_of(members[0].value);
    for (const ServerId s : members.subspan(1)) {
      std::uint32_t other = first_of(s.value);
      if (other == joined) continue;
      if (other < joined) std::swap(other, joined);
      firsts[other] = joined;
      if (2 * (sizes[joined] += sizes[other]) > servers) return {};
    }
  }
  for (std::uint32_t& first : firsts) first = firsts[first];
  return firsts;
}

/// A request without a route is in none.
std::vector<Batch> make_batches(const Table& table, std::span<const std::uint32_t> firsts) {
  constexpr std::size_t kLeastServers = 64;
  std::vector<std::uint32_t> sizes(firsts.size());
  for (const std::uint32_t first : firsts) ++sizes[first];
  std::vector<Batch> batches;
  std::vector<std::size_t> batch_of(firsts.size());
  std::size_t filled = kLeastServers;
  for (ServerId s{0}; s < firsts.size(); ++s) {
    if (firsts[s] == s) {
      if (filled >= kLeastServers) {
        batches.emplace_back();
        filled = 0;
      }
      filled += sizes[s];
    }
    batch_of[s] = firsts[s] == s ? batches.size() - 1 : batch_of[firsts[s]];
    batches[batch_of[s]].servers.push_back(s);
  }
  for (RequestId r{0}; r < table.requests.size(); ++r) {
    const auto members = table.network.members(table.requests[r].replicas);
    if (!members.empty()) batches[batch_of[members[0]]].requests.push_back(r);
  }
  return batches;
}

/// `places` has each server's place in its batch.
Problem problem_of(const Table& table, const Batch& batch, std::span<const ServerId> places) {
  Problem problem;
  for (const ServerId s : batch.servers) problem.capacities.push_back(table.capacities[s]);
  Network network{batch.servers.size(), batch.requests.size(), {0}, {}, {}, true};
  for (const RequestId r : batch.requests) {
    problem.requests.push_back(
        {SiteId{network.sets()}, ReplicaSetId{network.sets()}, table.requests[r].demand});
    table.network.for_each_route(table.requests[r], [&](ServerId s, Cost cost) {
      network.set_members.push_back(places[s]);
      network.costs.push_back(cost);
    });
    network.set_begin.push_back(network.set_members.size());
  }
  problem.network = std::make_shared<Network>(std::move(network));
  return problem;
}

void add_to_whole(const Solution& part, const Batch& batch, Solution& whole) {
  for (const auto& [r, s, amount] : part.routes)
    whole.routes.push_back({batch.requests[r], batch.servers[s], amount});
  for (std::size_t s = 0; s < batch.servers.size(); ++s) {
    const auto [request, server] = part.hint.ties.at(s);
    whole.hint.prices[batch.servers[s]] = part.hint.prices[s];
    whole.hint.ties[batch.servers[s]] = {request.valid() ? batch.requests[request] : request,
                                         server == kRoot ? kRoot : batch.servers[server]};
  }
  whole.stats.pivots += part.stats.pivots;
  if (part.ending != Ending::kComplete) whole.ending = part.ending;
}

}  // namespace

std::optional<Solution> solve_in_pieces(const Table& table, const Effort& effort,
                                        const PieceSolver& solve) {
  constexpr std::size_t kLeastToSplit = 1000;
  if (!table.network.listed || table.capacities.size() < kLeastToSplit) return std::nullopt;
  const std::vector<std::uint32_t> firsts = find_pieces(table);
  if (firsts.empty()) return std::nullopt;
  const std::vector<Batch> batches = make_batches(table, firsts);
  std::vector<ServerId> places(firsts.size());
  for (const Batch& batch : batches) {
    for (ServerId s{0}; s < batch.servers.size(); ++s) places[batch.servers[s]] = s;
  }
  std::vector<Solution> parts(batches.size());
  const auto caller = std::this_thread::get_id();
  constexpr std::size_t kPassesInASolve = 32;
  const std::size_t arcs_read = kPassesInASolve * table.network.costs.size();
  for_each_task(batches.size(), arcs_read, effort.threads, [&](std::size_t i) {
    Control control{.time_limit = effort.control.time_limit, .interrupt = effort.control.interrupt};
    if (control.time_limit) *control.time_limit -= effort.watch.seconds();
    if (effort.control.progress && std::this_thread::get_id() == caller)
      control.progress = [&](std::uint64_t, const char*) { effort.control.progress(i, "pieces"); };
    parts[i] = solve(problem_of(table, batches[i], places), control);
  });
  Solution whole;
  whole.hint = {std::vector<Cost>(firsts.size()), std::vector<PriceTie>(firsts.size())};
  for (std::size_t i = 0; i < batches.size(); ++i) add_to_whole(parts[i], batches[i], whole);
  tidy_routes(whole.routes);
  Objective objective;
  for (const Request& request : table.requests) objective.unmet += request.demand.units;
  for (const Route& route : whole.routes) {
    const Cost cost = table.network.cost(table.requests[route.request], route.server);
    objective += {-route.amount.units, route.amount * cost};
  }
  whole.stats.history.record({effort.watch.seconds(), whole.stats.pivots, objective});
  return whole;
}

}  // namespace dts
