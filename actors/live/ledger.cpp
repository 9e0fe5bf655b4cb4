#include "actors/live/ledger.hpp"

namespace dts::live {

void Ledger::set_replica(const ReplicaChange& change) {
  if (change.content == "*") {
    replicas.erase(replicas.lower_bound({change.server, ""}),
                   replicas.lower_bound({ServerId{change.server + 1}, ""}));
  }
  replicas[{change.server, change.content}] = change.held;
}

void Ledger::merge(const Ledger& later) {
  for (const auto& [key, demand] : later.demands) demands[key] = demand;
  for (const auto& [server, capacity] : later.capacities) capacities[server] = capacity;
  for (const ReplicaChange& change : later.replica_changes()) set_replica(change);
}

/// Those for `*` come first, so applying them in order gives the same ledger.
std::vector<ReplicaChange> Ledger::replica_changes() const {
  std::vector<ReplicaChange> changes;
  for (const bool wild : {true, false}) {
    for (const auto& [key, held] : replicas) {
      if ((key.second == "*") == wild) changes.push_back({key.first, key.second, held});
    }
  }
  return changes;
}

Draft Ledger::applied_to(Draft draft) const {
  for (const auto& [server, capacity] : capacities) draft.capacities[server] = capacity;
  std::erase_if(draft.demands, [&](const Demand& demand) {
    return demands.contains({ServerId{demand.site}, draft.catalog.contents[demand.content]});
  });
  for (const auto& [key, demand] : demands) {
    if (demand.digits == 0) continue;
    draft.demands.push_back({SiteId{key.first}, draft.catalog.add_content(key.second), demand});
  }
  return draft;
}

void change_replicas(Draft& draft, const std::vector<ReplicaChange>& changes,
                     const std::vector<bool>& present) {
  Catalog& catalog = draft.catalog;
  for (const ReplicaChange& change : changes) {
    if (change.content != "*") catalog.add_content(change.content);
  }
  std::vector<std::vector<ServerId>> holders;
  for (std::size_t content = 0; content <= catalog.replicas.size(); ++content) {
    const auto members = draft.network->members(
        content < catalog.replicas.size() ? catalog.replicas[content] : catalog.origins);
    holders.emplace_back(members.begin(), members.end());
  }
  for (const ReplicaChange& change : changes) {
    const auto sets = change.content == "*"
                          ? std::span{holders}
                          : std::span{holders}.subspan(catalog.add_content(change.content), 1);
    for (auto& set : sets) {
      std::erase(set, change.server);
      if (change.held) set.push_back(change.server);
    }
  }
  for (auto& set : holders) std::erase_if(set, [&](ServerId server) { return !present[server]; });
  auto network = std::make_shared<Network>(*draft.network);
  number_replica_sets(std::move(holders), *network, catalog);
  draft.network = std::move(network);
}

}  // namespace dts::live
