// What the balancers do, all together, while nodes come and go and the files change.
#include <algorithm>
#include <array>

#include "tests/support/catch.hpp"
#include "tests/support/clusters.hpp"
#include "tests/support/problems.hpp"

namespace dts::testing {
namespace {

constexpr std::size_t kSites = 7;
constexpr std::size_t kMachines = 5;

std::string site_name(std::size_t site) { return "s" + std::to_string(site); }

/// The common files at one time. Site i is always at machine i mod 5.
struct Edition {
  std::vector<std::size_t> sites;
  std::vector<std::int64_t> capacities;  ///< This and the next two are by site, listed or not.
  std::vector<std::int64_t> costs;
  std::vector<std::int64_t> demands;
  std::set<std::pair<std::size_t, std::size_t>> gaps;  ///< A server, and a content that it lacks.
  Decimal headroom;

  bool lists(std::size_t machine) const {
    return std::any_of(sites.begin(), sites.end(),
                       [&](std::size_t site) { return site % kMachines == machine; });
  }

  live::Files files(std::size_t machine, Protocol protocol) const {
    Draft draft;
    Network network;
    network.servers = network.sites = sites.size();
    std::vector<Replica> replicas;
    std::vector<std::size_t> machine_of;
    draft.catalog.cdn = true;
    draft.headroom = headroom;
    for (const std::size_t site : sites) {
      const ServerId id{draft.catalog.servers.add(site_name(site))};
      machine_of.push_back(site % kMachines);
      draft.capacities.push_back(make_decimal(capacities[site], 0));
      for (const std::size_t server : sites)
        network.costs.emplace_back(costs[site * kSites + server]);
      for (std::size_t c = 0; c < 2; ++c) {
        const ContentId content{draft.catalog.contents.add("c" + std::to_string(c))};
        draft.demands.push_back({SiteId{id}, content, make_decimal(demands[2 * site + c], 0)});
        if (!gaps.contains({site, c})) replicas.push_back({id, content});
      }
    }
    draft.catalog.sites = draft.catalog.servers;
    place_replicas(std::move(replicas), network, draft.catalog);
    draft.network = std::make_shared<Network>(std::move(network));
    return files_of(draft, machine_of, machine, protocol);
  }
};

/// Plays an operator and bad luck, and adds up the plans that all the balancers follow.
class TrafficHistory {
 public:
  TrafficHistory(std::uint64_t seed, double hold_seconds)
      : random_(seed),
        protocol_(seed % 2 == 0 ? Protocol::kBatched : Protocol::kDistTs),
        cluster_(
            kMachines,
            {seed, hold_seconds, 0, {}, [this](std::size_t machine, const live::Version& version) {
               on_version(machine, version);
             }}) {
    for (std::size_t site = 0; site < kSites; ++site) {
      newest_.capacities.push_back(random_.between(0, 20));
      for (int c = 0; c < 2; ++c) newest_.demands.push_back(random_.between(0, 9));
      for (std::size_t server = 0; server < kSites; ++server)
        newest_.costs.push_back(random_.between(0, 6));
      if (random_.chance(0.3)) newest_.gaps.insert({site, random_.below(2)});
    }
    for (const std::size_t count = 2 + random_.below(5); next_site_ < count;)
      newest_.sites.push_back(next_site_++);
    disks_.assign(kMachines, newest_);
    for (std::size_t machine = 0; machine < kMachines; ++machine) start(machine);
    cluster_.run(random_.chance(0.8) ? kEventsToSettle : 100);
  }

  void take_a_turn() {
    const std::size_t machine = random_.below(kMachines);
    const std::size_t roll = random_.below(12);
    if (cluster_.is_alive(machine)) last_plans_[machine] = cluster_.plan(machine);
    if (!cluster_.is_alive(machine)) {
      if (roll < 3) hand_files_to(machine);
      start(machine);
    } else if (roll < 3) {
      submit(machine);
    } else if (roll < 5) {
      cluster_.crash(machine);
    } else if (roll == 5) {
      cluster_.stop(machine);
    } else if (roll < 8) {
      rewire(roll == 6);
    } else {
      if (roll == 8) edit_files();
      for (std::size_t other = 0; other < kMachines; ++other) {
        if (random_.chance(0.6)) hand_files_to(other, random_.chance(0.05));
        cluster_.run(random_.below(30));
      }
    }
    cluster_.run(random_.below(300));
  }

  /// Counts the servers that have more than their capacity, and more than what is held alone.
  std::size_t settle_and_count_overloads() {
    REQUIRE(cluster_.run(kEventsToSettle));
    Flows flows;
    for (std::size_t machine = 0; machine < kMachines; ++machine) {
      if (const auto plan = cluster_.followed(machine)) flows.merge(flows_of(*plan));
    }
    std::size_t overloads = 0;
    for (std::size_t server = 0; server < kSites; ++server)
      overloads += is_overloaded(server, flows) ? 1 : 0;
    flows_ = std::move(flows);
    for (std::size_t machine = 0; machine < kMachines; ++machine) {
      stayed_dead_[machine] = !cluster_.is_alive(machine);
      if (!stayed_dead_[machine] || !last_plans_[machine]) continue;
      for (const auto& [pair, flow] : flows_of(*last_plans_[machine]))
        flows_[pair] = std::max(flows_[pair], flow);
    }
    return overloads;
  }

  /// Once all is mended, the newest files are in force in one team, which holds nothing.
  void mend_and_check() {
    REQUIRE(cluster_.run(kEventsToSettle));
    for (std::size_t a = 0; a < kMachines; ++a) {
      for (std::size_t b = 0; b < a; ++b) cluster_.set_cut(a, b, false);
      hand_files_to(a);
      if (!cluster_.is_alive(a)) start(a);
    }
    REQUIRE(cluster_.run(kEventsToSettle));
    const std::size_t first = newest_.sites.front() % kMachines;
    for (std::size_t machine = 0; machine < kMachines; ++machine) {
      if (cluster_.is_alive(machine) && !newest_.lists(machine)) cluster_.stop(machine);
    }
    REQUIRE(cluster_.run(kEventsToSettle));
    hand_files_to(first, true);  // Those who remain may be no majority of the old roster.
    REQUIRE(cluster_.run(kEventsToSettle));
    for (const std::size_t site : newest_.sites) {
      const auto plan = cluster_.followed(site % kMachines);
      REQUIRE(plan != nullptr);
      REQUIRE(plan->version->digests == newest_.files(first, protocol_).version->digests);
      REQUIRE(plan->team.size() == plan->version->roster.nodes.size());
      REQUIRE(plan->held_sites.empty());
    }
  }

 private:
  void start(std::size_t machine) {
    if (!disks_[machine].lists(machine)) return;
    cluster_.start(machine, disks_[machine].files(machine, protocol_));
    on_version(machine, *cluster_.standing(machine).in_force.version);
    stayed_dead_[machine] = false;
  }

  /// A version that drops a site ends its hold, so from then on its traffic is its own affair.
  void on_version(std::size_t machine, const live::Version& version) {
    for (std::size_t site = 0; site < kSites; ++site) {
      if (version.servers().find(site_name(site))) {
        known_.insert({machine, site});
      } else if (known_.contains({machine, site})) {
        dropped_.insert({machine, site});
      }
    }
  }

  void hand_files_to(std::size_t machine, bool force = false) {
    if (!newest_.lists(machine)) return;
    disks_[machine] = newest_;
    if (cluster_.is_alive(machine))
      cluster_.reload(machine, newest_.files(machine, protocol_), force);
  }

  void edit_files() {
    auto& sites = newest_.sites;
    const std::size_t site = sites[random_.below(sites.size())];
    const std::size_t roll = random_.below(5);
    if (roll == 0 && next_site_ < kSites)
      sites.insert(sites.begin() + random_.between(0, std::ssize(sites)), next_site_++);
    if (roll == 1 && sites.size() > 2) std::erase(sites, site);
    if (roll == 2) newest_.capacities[site] = random_.between(0, 20);
    if (roll == 4) newest_.headroom = make_decimal(static_cast<std::int64_t>(site % 4), 1);
    if (roll == 3) newest_.gaps.insert({site, random_.below(2)});
    newest_.costs[site * kSites + random_.below(kSites)] = random_.between(0, 6);
  }

  void submit(std::size_t machine) {
    const std::size_t site =
        machine + (machine + kMachines < kSites && random_.chance(0.5) ? kMachines : 0);
    const Decimal amount = make_decimal(random_.between(0, 150), 1);
    if (random_.chance(0.7)) {
      cluster_.submit(machine, {demand_change(site_name(site), "c1", amount)});
    } else {
      changed_capacities_[site] = amount;
      cluster_.submit(machine, {{{live::ChangeKind::kCapacity, site_name(site), ""}, amount}});
    }
  }

  void rewire(bool ragged) {
    const std::size_t sides = random_.chance(0.4) ? 0 : random_.below(1U << kMachines);
    for (std::size_t a = 0; a < kMachines; ++a) {
      for (std::size_t b = 0; b < a; ++b)
        cluster_.set_cut(a, b,
                         ragged ? random_.chance(0.3) : ((sides >> a ^ sides >> b) & 1U) != 0);
    }
  }

  /// Nobody speaks for a server whose node is dead, so no site may send it more than it did, or
  /// than it was granted in a plan that its own node died before handing to the balancer.
  bool is_overloaded(std::size_t server, Flows& flows) {
    constexpr double kRounding = 1e-9;
    const std::size_t machine = server % kMachines;
    const std::string name = site_name(server);
    const auto plan = cluster_.plan(machine);
    double load = 0;
    double held = 0;
    bool grew = false;
    for (std::size_t site = 0; site < kSites; ++site) {
      const double flow = dropped_.contains({machine, site}) ? 0 : flows[{site_name(site), name}];
      const auto theirs = cluster_.plan(site % kMachines);
      load += flow;
      held += plan && theirs && theirs->epoch == plan->epoch &&
                      theirs->version->digests == plan->version->digests
                  ? 0
                  : flow;
      grew |= flow > flows_[{site_name(site), name}] + kRounding;
    }
    if (!plan) return stayed_dead_[machine] && grew;
    const auto version = cluster_.standing(machine).in_force.version;
    const auto id = version->servers().find(name);
    if (!id) return false;
    const Decimal capacity = changed_capacities_.contains(server) ? changed_capacities_[server]
                                                                  : version->common.capacities[*id];
    return load > std::max(capacity.approximate(), held) + kRounding;
  }

  Random random_;
  Protocol protocol_;
  sim::SimulatedCluster cluster_;
  Edition newest_;
  std::size_t next_site_ = 0;
  std::vector<Edition> disks_;
  std::map<std::size_t, Decimal> changed_capacities_;
  std::set<std::pair<std::size_t, std::size_t>> known_;  ///< A machine and a site, as is the next.
  std::set<std::pair<std::size_t, std::size_t>> dropped_;
  Flows flows_;
  std::array<std::shared_ptr<const live::LivePlan>, kMachines> last_plans_;
  std::vector<bool> stayed_dead_ = std::vector<bool>(kMachines);
};

std::size_t overloads_in(std::uint64_t seed, double hold_seconds) {
  TrafficHistory history{seed, hold_seconds};
  std::size_t overloads = 0;
  for (int turn = 1; turn <= 15; ++turn) {
    history.take_a_turn();
    if (turn % 3 == 0) overloads += history.settle_and_count_overloads();
  }
  history.mend_and_check();
  return overloads + history.settle_and_count_overloads();
}

}  // namespace

TEST_CASE("kills, restarts, partitions and reloads overload no server during the hold") {
  for (const auto seed : seeds(2000)) {
    INFO(replay_hint(seed));
    REQUIRE(overloads_in(seed, 1e9) == 0);
  }
}

TEST_CASE("a node that crashed before it saved its plan pins no older one") {
  CHECK(overloads_in(72249, 1e9) == 0);
}

TEST_CASE("a node that returns may use a grant that its balancer never got") {
  CHECK(overloads_in(61989, 1e9) == 0);
}

TEST_CASE("without a hold, the same histories do overload servers") {
  int histories = 0;
  for (std::uint64_t seed = 1; seed <= 100; ++seed) histories += overloads_in(seed, 0) > 0 ? 1 : 0;
  CHECK(histories > 30);
}

}  // namespace dts::testing
