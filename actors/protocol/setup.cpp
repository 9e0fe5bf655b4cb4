#include "actors/protocol/setup.hpp"

#include <algorithm>
#include <array>
#include <numeric>

namespace dts {

const char* name_of(Protocol protocol) {
  return std::array{"distinit", "distts", "batched", "auction"}.at(
      static_cast<std::size_t>(protocol));
}

Common::Common(std::shared_ptr<const Network> shared_network, Settings run_settings)
    : network(std::move(shared_network)), settings(run_settings), sites(network->servers) {
  std::iota(sites.begin(), sites.end(), ServerId{0});
  bool first = true;
  for (const Cost cost : network->costs) {
    if (cost == kNoRoute) continue;
    least_cost = first ? cost : std::min(least_cost, cost);
    greatest_cost = first ? cost : std::max(greatest_cost, cost);
    first = false;
  }
}

std::vector<std::vector<RequestId>> requests_by_holder(const Problem& problem) {
  std::vector<std::vector<RequestId>> ids(problem.servers());
  for (RequestId r{0}; r < problem.requests.size(); ++r) {
    ids[problem.network->holder_of(problem.requests[r].site)].push_back(r);
  }
  return ids;
}

RunSetup deal_out(const Problem& problem, std::shared_ptr<const Common> common,
                  std::span<const ServerId> sites) {
  RunSetup setup{std::move(common), {}, {}};
  const auto ids = requests_by_holder(problem);
  for (const ServerId site : sites) {
    setup.servers.push_back({site, problem.capacities[site]});
    HolderSetup& holder = setup.holders.emplace_back();
    holder.site = site;
    for (const RequestId r : ids[site]) holder.requests.push_back(problem.requests[r]);
  }
  return setup;
}

RunSetup deal_out(const Problem& problem, Settings settings) {
  settings.requests = problem.requests.size();
  const auto common = std::make_shared<const Common>(problem.network, settings);
  return deal_out(problem, common, common->sites);
}

Solution assemble(const Problem& problem, Outcome outcome) {
  Solution solution{{}, outcome.ending, std::move(outcome.stats)};
  const auto ids = requests_by_holder(problem);
  for (ServerId holder{0}; holder < outcome.routes.size(); ++holder) {
    for (const Route& route : outcome.routes[holder]) {
      solution.routes.push_back({ids[holder].at(route.request), route.server, route.amount});
    }
  }
  tidy_routes(solution.routes);
  return solution;
}

}  // namespace dts
