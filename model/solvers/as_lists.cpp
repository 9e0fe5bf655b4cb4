#include "model/solvers/as_lists.hpp"

#include <algorithm>

#include "model/draft.hpp"
#include "model/solvers/row_scan.hpp"

namespace dts {

bool lacks_most_routes(const Table& table) {
  constexpr std::size_t kRows = 16;
  const std::size_t servers = table.capacities.size();
  const std::size_t requests = table.requests.size();
  std::size_t routes = 0;
  for (std::size_t i = 0; i < kRows; ++i) {
    const Cost* row = table.row(i * requests / kRows);
    routes += servers - std::count(row, row + servers, kNoRoute);
  }
  return !fill_a_table(routes * requests / kRows, servers, requests);
}

Network lists_of(const Table& table, std::span<const Cost> ceilings) {
  const std::size_t servers = table.capacities.size();
  Network network{servers + (ceilings.empty() ? 0 : 1), table.requests.size(), {0}, {}, {}, true};
  const std::vector<Cost> no_prices(servers);
  std::vector<std::uint32_t> found(servers + 1);
  for (std::size_t r = 0; r < table.requests.size(); ++r) {
    const Cost* row = table.row(r);
    const Cost top = ceilings.empty() ? kNoRoute : ceilings[r];
    const std::size_t cheaper = sums_below(row, no_prices.data(), servers, top, found.data());
    for (const std::uint32_t s : std::span{found}.first(cheaper)) {
      network.set_members.emplace_back(s);
      network.costs.push_back(row[s]);
    }
    if (!ceilings.empty()) {
      network.set_members.emplace_back(servers);
      network.costs.push_back(top);
    }
    network.set_begin.push_back(network.set_members.size());
  }
  return network;
}

Problem amounts_of(const Table& table, bool listed) {
  Problem problem;
  problem.capacities.assign(table.capacities.begin(), table.capacities.end());
  for (SiteId r{0}; r < table.requests.size(); ++r)
    problem.requests.push_back({r, ReplicaSetId{listed ? r.value : 0}, table.requests[r].demand});
  return problem;
}

}  // namespace dts
