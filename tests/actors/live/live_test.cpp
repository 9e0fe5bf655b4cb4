#include "model/generator.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/clusters.hpp"
#include "tests/support/lemon.hpp"
#include "tests/support/problems.hpp"

namespace dts::testing {
namespace {

using live::ChangeKind;
using live::NodeId;

/// Drives a cluster, and keeps its own plain account of what the CDN has become. Nothing is held,
/// so each team's plan must be the best for that team alone.
class ClusterHistory {
 public:
  explicit ClusterHistory(std::uint64_t seed)
      : random_(seed),
        instance_(awkward_cdn(seed)),
        servers_(instance_.capacities.size()),
        nodes_(static_cast<NodeId>(1 + random_.below(std::min<std::size_t>(servers_, 5)))),
        protocol_(seed % 3 == 0 ? Protocol::kBatched : Protocol::kDistTs),
        cluster_(nodes_, {seed, 0}),
        costs_(instance_.network->costs),
        capacities_(instance_.capacities),
        promised_(nodes_) {
    if (seed % 7 == 0) instance_.headroom = {2, -1};
    for (NodeId node = 0; node < nodes_; ++node) start(node);
    for (const Demand& demand : instance_.demands)
      demands_[{demand.site, demand.content}] = demand.amount;
    for (ContentId c{0}; c < kContents; ++c) {
      const Catalog& catalog = instance_.catalog;
      for (const ServerId s : instance_.network->members(
               c < catalog.replicas.size() ? catalog.replicas[c] : catalog.origins)) {
        held_.insert({s, c});
      }
    }
  }

  void take_a_turn() {
    const ServerId site{random_.below(servers_)};
    const auto node = static_cast<NodeId>(site % nodes_);
    const std::size_t roll = random_.below(10);
    if (!cluster_.is_alive(node)) {
      start(node);
    } else if (roll < 6) {
      promised_[node] = cluster_.submit(node, {draw_change(site)});
    } else if (roll == 6) {
      cluster_.crash(node);
    } else {
      rewire(roll == 7);
    }
    cluster_.run(random_.below(400));  // So the next turn mostly strikes in mid-epoch.
  }

  void settle_and_check() {
    REQUIRE(cluster_.run(kEventsToSettle));
    for (NodeId node = 0; node < nodes_; ++node) {
      if (!cluster_.is_alive(node)) continue;
      const auto plan = cluster_.plan(node);
      REQUIRE(plan != nullptr);
      REQUIRE(plan->epoch.number >= promised_[node]);
      if (!side_.empty()) REQUIRE(plan->team == side_of(node));
      if (plan->team.front() == node) check_team(*plan);
      REQUIRE(cluster_.plan(plan->team.front())->epoch == plan->epoch);
    }
  }

 private:
  static constexpr std::size_t kContents = 8;  // More than the instance knows.
  using Pair = std::pair<std::size_t, std::size_t>;

  void start(NodeId node) {
    std::vector<std::size_t> node_of(servers_);
    for (std::size_t site = 0; site < servers_; ++site) node_of[site] = site % nodes_;
    cluster_.start(node, files_of(instance_, node_of, node, protocol_));
  }

  live::Change draw_change(ServerId site) {
    const Names& servers = instance_.catalog.servers;
    const std::size_t content = random_.below(kContents);
    const std::string name = "c" + std::to_string(content);
    const Decimal amount = make_decimal(random_.between(0, 12), random_.chance(0.2) ? 1 : 0);
    const std::size_t roll = random_.below(9);
    if (roll < 4) return demand_change(servers[site], name, demands_[{site, content}] = amount);
    if (roll < 6) {
      capacities_[site] = random_.chance(0.1) ? kUnlimited : amount;
      return {{ChangeKind::kCapacity, servers[site], ""}, capacities_[site]};
    }
    if (roll == 8) {
      const std::size_t server = random_.below(servers_);
      const Cost cost = costs_[site * servers_ + server] =
          random_.chance(0.2) ? kNoRoute : Cost{random_.between(-2, 9)};
      return {{ChangeKind::kCost, servers[site], servers[server]},
              cost == kNoRoute ? kUnlimited : make_decimal(cost.units, 0)};
    }
    const bool held = random_.chance(0.5);
    for (std::size_t c = 0; c < kContents; ++c) {
      if (roll == 6 && c != content) continue;
      held_.erase({site, c});
      if (held) held_.insert({site, c});
    }
    return {{ChangeKind::kReplica, servers[site], roll == 6 ? name : "*"}, {held ? 1 : 0}};
  }

  /// Into two clean sides, perhaps one of them empty; or at random, where A and C may each reach
  /// B and not each other.
  void rewire(bool ragged) {
    side_.assign(ragged ? 0 : nodes_, 0);
    const double share = random_.chance(0.5) ? 0 : 0.5;
    for (int& side : side_) side = random_.chance(share) ? 1 : 0;
    for (NodeId a = 0; a < nodes_; ++a) {
      for (NodeId b = 0; b < a; ++b)
        cluster_.set_cut(a, b, ragged ? random_.chance(0.3) : side_[a] != side_[b]);
    }
  }

  live::Team side_of(NodeId node) const {
    live::Team team;
    for (NodeId other = 0; other < nodes_; ++other) {
      if (cluster_.is_alive(other) && side_[other] == side_[node]) team.push_back(other);
    }
    return team;
  }

  Problem surviving_problem(const live::Team& team) const {
    const auto present = [&](std::size_t site) {
      return std::count(team.begin(), team.end(), site % nodes_) > 0;
    };
    Draft draft = instance_;
    draft.capacities = capacities_;
    draft.demands.clear();
    for (std::size_t c = 0; c < kContents; ++c) draft.catalog.contents.add("c" + std::to_string(c));
    for (const auto& [pair, amount] : demands_) {
      if (present(pair.first))
        draft.demands.push_back({SiteId{pair.first}, ContentId{pair.second}, amount});
    }
    std::vector<Replica> replicas;
    for (const auto& [server, content] : held_) {
      if (present(server)) replicas.push_back({ServerId{server}, ContentId{content}});
    }
    Network network = *instance_.network;
    network.costs = costs_;
    place_replicas(replicas, network, draft.catalog);
    draft.network = std::make_shared<Network>(network);
    return make_problem(draft);
  }

  void check_team(const live::LivePlan& leader) const {
    Objective sum;
    for (const NodeId node : leader.team) {
      REQUIRE(cluster_.plan(node)->epoch == leader.epoch);
      sum += cluster_.plan(node)->plan.objective;
    }
    const Problem problem = surviving_problem(leader.team);
    const Objective best = solve_reserves_with_lemon(problem).objective;
    REQUIRE(leader.problem.format_total_cost(sum.cost) == problem.format_total_cost(best.cost));
    REQUIRE(leader.problem.amount_scale.format(sum.unmet) ==
            problem.amount_scale.format(best.unmet));
  }

  Random random_;
  Draft instance_;
  std::size_t servers_;
  NodeId nodes_;
  Protocol protocol_;
  sim::SimulatedCluster cluster_;
  std::vector<Cost> costs_;
  std::vector<Decimal> capacities_;
  std::map<Pair, Decimal> demands_;
  std::set<Pair> held_;
  std::vector<std::uint64_t> promised_;
  std::vector<int> side_ = std::vector<int>(nodes_);
};

}  // namespace

TEST_CASE("after changes, crashes, returns and partitions, each team's plan equals LEMON's") {
  for (const auto seed : seeds(2000)) {
    INFO(replay_hint(seed));
    ClusterHistory history{seed};
    for (int turn = 1; turn <= 12; ++turn) {
      history.take_a_turn();
      if (turn % 4 == 0) history.settle_and_check();
    }
  }
}

TEST_CASE("a plan that is still best stays in force, however many others tie with it") {
  for (const auto seed : seeds(400)) {
    INFO(replay_hint(seed));
    const Draft instance = awkward_cdn(seed);
    sim::SimulatedCluster cluster{1, {seed}};
    cluster.start(0, files_of(instance, std::vector<std::size_t>(instance.capacities.size()), 0,
                              seed % 2 == 0 ? Protocol::kBatched : Protocol::kDistTs));
    cluster.run(kEventsToSettle);
    const auto before = cluster.plan(0);
    cluster.submit(0, {});
    cluster.run(kEventsToSettle);
    REQUIRE(cluster.plan(0)->epoch > before->epoch);
    REQUIRE((cluster.plan(0)->plan.routes == before->plan.routes));
  }
}

TEST_CASE("a stream of changes does not starve the plan") {
  const Draft instance = make_draft(generate({6, 10, 0.9, 0.3, 0, 1}));
  sim::SimulatedCluster cluster{3, {}};
  for (std::size_t node = 0; node < 3; ++node)
    cluster.start(node, files_of(instance, {0, 0, 1, 1, 2, 2}, node, Protocol::kDistTs));
  std::set<std::uint64_t> epochs;
  for (std::int64_t change = 0; change < 3000; ++change) {
    cluster.submit(
        1, {demand_change(instance.catalog.servers[2], "c1", make_decimal(change % 90, 0))});
    cluster.run(10);
    if (cluster.plan(1)) epochs.insert(cluster.plan(1)->epoch.number);
  }
  CHECK(epochs.size() > 10);
  CHECK(*epochs.rbegin() < 1000);  // Changes were coalesced.
}

}  // namespace dts::testing
