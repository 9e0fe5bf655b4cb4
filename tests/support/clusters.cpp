#include "tests/support/clusters.hpp"

#include <cmath>

namespace dts::testing {

live::Files files_of(const Draft& instance, const std::vector<std::size_t>& machine_of,
                     std::size_t machine, Protocol protocol) {
  live::Roster roster;
  for (const std::size_t runner : machine_of) {
    const std::string address = sim::SimulatedCluster::address(runner);
    if (!roster.find(address)) roster.nodes.push_back(address);
    roster.node_of.push_back(roster.find(address).value());
  }
  return live::make_files(instance, roster, {protocol}, sim::SimulatedCluster::address(machine));
}

Flows flows_of(const live::LivePlan& plan) {
  const Problem& problem = plan.problem;
  Flows flows;
  for (const Route& route : plan.plan.routes) {
    flows[{problem.site_name(route.request), problem.catalog.servers[route.server]}] +=
        static_cast<double>(route.amount.units);
  }
  for (auto& [pair, flow] : flows) flow /= std::pow(10.0, problem.amount_scale.places);
  return flows;
}

live::Change demand_change(const std::string& site, const std::string& content, Decimal amount) {
  return {{live::ChangeKind::kDemand, site, content}, amount};
}

}  // namespace dts::testing
