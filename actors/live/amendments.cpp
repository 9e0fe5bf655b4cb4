#include "actors/live/amendments.hpp"

#include <algorithm>

#include "model/io/table/numbers.hpp"

namespace dts::live {
namespace {

/// Only the sets and the contents that change are listed, however large the catalogue is.
void change_replicas(const std::vector<ReplicaChange>& changes, Network& network,
                     Catalog& catalog) {
  std::vector<std::vector<ServerId>> holders;
  for (ReplicaSetId set{0}; set < network.sets(); ++set)
    holders.emplace_back(network.members(set).begin(), network.members(set).end());
  const auto apply = [](const ReplicaChange& change, std::vector<ServerId>& set) {
    std::erase(set, change.server);
    if (change.held) set.push_back(change.server);
  };
  for (const ReplicaChange& change : changes) {
    if (change.content != "*") continue;
    for (auto& set : holders) apply(change, set);
  }
  for (const ReplicaChange& change : changes) {
    if (change.content == "*") continue;
    const ContentId content = catalog.add_content(change.content);
    ReplicaSetId& set = catalog.replicas[content];
    if (set < network.sets()) {
      holders.push_back(holders[set]);
      set = ReplicaSetId{holders.size() - 1};
    }
    apply(change, holders[set]);
  }
  holders.push_back(holders[catalog.origins]);
  Catalog numbered;
  number_replica_sets(std::move(holders), network, numbered);
  for (ReplicaSetId& set : catalog.replicas) set = numbered.replicas[set];
  catalog.origins = numbered.origins;
}

void change_costs(const std::vector<CostChange>& changes, Network& network, Draft& draft) {
  const int places = draft.cost_scale.places;
  NumberProfile profile;
  for (const CostChange& change : changes) {
    network.costs[change.site * network.servers + change.server] = kNoRoute;
    if (change.cost != kUnlimited) profile.add(change.cost);
  }
  for (const Cost cost : network.costs) {
    if (cost != kNoRoute) profile.add(make_decimal(cost.units, places));
  }
  draft.cost_scale = require_cost_scale(profile, network.servers, "the changed costs");
  for (Cost& cost : network.costs) {
    if (cost != kNoRoute) cost = io::scaled_cost(make_decimal(cost.units, places), draft);
  }
  for (const CostChange& change : changes) {
    if (change.cost != kUnlimited)
      network.costs[change.site * network.servers + change.server] =
          io::scaled_cost(change.cost, draft);
  }
}

}  // namespace

Amendments amendments_of(const Overrides& overrides, const Names& servers,
                         const std::vector<bool>& own) {
  Amendments amendments;
  overrides.for_each(ChangeKind::kReplica, [&](const ChangeKey& key, const Override& entry) {
    if (const auto server = servers.find(key.owner); server && own[*server])
      amendments.replicas.push_back({ServerId{*server}, key.subject, entry.value.digits != 0});
  });
  overrides.for_each(ChangeKind::kCost, [&](const ChangeKey& key, const Override& entry) {
    const auto site = servers.find(key.owner);
    if (const auto server = servers.find(key.subject); site && server && own[*site])
      amendments.costs.push_back({ServerId{*server}, SiteId{*site}, entry.value});
  });
  return amendments;
}

void amend(Draft& draft, const Amendments& amendments) {
  if (amendments.replicas.empty() && amendments.costs.empty()) return;
  const auto is_known = [&](const auto& change) { return change.server < draft.network->servers; };
  ensure(std::ranges::all_of(amendments.replicas, is_known) &&
             std::ranges::all_of(amendments.costs, is_known),
         "amendments are of servers");
  auto network = std::make_shared<Network>(*draft.network);
  if (!amendments.replicas.empty()) change_replicas(amendments.replicas, *network, draft.catalog);
  if (!amendments.costs.empty()) change_costs(amendments.costs, *network, draft);
  draft.network = std::move(network);
}

}  // namespace dts::live
