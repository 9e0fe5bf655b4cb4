#include "tests/support/problems.hpp"

#include <fmt/core.h>

#include <cstdlib>
#include <numeric>

#include "model/io/instance/cdn_reader.hpp"
#include "model/io/instance/tableau_reader.hpp"
#include "model/random.hpp"

namespace dts::testing {
namespace {

/// The seed first picks how crowded with ties, holes and shortfalls the problem is.
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : random(seed) {}

  Cost cost() {
    return random.chance(holes_) ? kNoRoute
                                 : Cost{random.between(least_cost_, least_cost_ + cost_range_)};
  }
  Decimal demand() { return make_decimal(random.between(0, most_), places_); }
  Decimal capacity(std::size_t requests_per_server) {
    const auto most = most_ * static_cast<std::int64_t>(requests_per_server + 1) * plenty_ / 2;
    return make_decimal(random.chance(0.1) ? 0 : random.between(0, most), places_);
  }

  Random random;

 private:
  double holes_ = 0.25 * static_cast<double>(random.below(4));
  std::int64_t least_cost_ = random.chance(0.3) ? -4 : 0;
  std::int64_t cost_range_ = random.chance(0.5) ? 3 : random.chance(0.8) ? 30 : 1'000'000'000'000;
  std::int64_t most_ = random.chance(0.6) ? 3 : random.chance(0.7) ? 40 : 1'000'000'000;
  std::int64_t plenty_ = random.between(1, 4);
  int places_ = random.chance(0.2) ? 2 : 0;
};

/// Each site has `routes` tries at a route, or if that is 0, one to each server.
Draft draw_table(Dice& dice, std::size_t servers, std::size_t sites, std::size_t routes) {
  Draft draft;
  draft.catalog.contents.add("");
  for (std::size_t s = 0; s < servers; ++s) {
    draft.catalog.servers.add(fmt::format("S{}", s + 1));
    draft.capacities.push_back(dice.capacity(sites / servers));
  }
  std::vector<Arc> arcs;
  for (SiteId site{0}; site < sites; ++site) {
    draft.catalog.sites.add(fmt::format("D{}", site + 1));
    draft.demands.push_back({site, ContentId{0}, dice.demand()});
    for (std::size_t i = 0; i < (routes == 0 ? servers : routes); ++i) {
      const ServerId server{routes == 0 ? i : dice.random.below(servers)};
      if (const Cost cost = dice.cost(); cost != kNoRoute) arcs.push_back({site, server, cost});
    }
  }
  draft.network = std::make_shared<Network>(plain_network(servers, sites, std::move(arcs)));
  return draft;
}

}  // namespace

Draft awkward_table(std::uint64_t seed, std::size_t most_rows, std::size_t most_columns) {
  Dice dice{seed};
  const std::size_t rows = 1 + dice.random.below(most_rows);
  return draw_table(dice, rows, 1 + dice.random.below(most_columns), 0);
}

Draft awkward_sparse_table(std::uint64_t seed, std::size_t rows) {
  Dice dice{seed};
  return draw_table(dice, rows, 2 * rows, 10);
}

Problem tableau(const std::string& text) {
  return make_problem(io::parse_tableau(io::decode("t.csv", text, {}), {}));
}

Problem cdn(const std::string& servers, const std::string& replicas, const std::string& requests,
            const std::string& costs, std::vector<std::string>* notes) {
  io::CdnFiles files{io::decode("servers.csv", servers, {}),
                     io::decode("replicas.csv", replicas, {}),
                     io::decode("requests.csv", requests, {}), std::nullopt};
  if (!costs.empty()) files.costs = io::decode("costs.csv", costs, {});
  const Notify notify = [&](const std::string& note) {
    if (notes != nullptr) notes->push_back(note);
  };
  return make_problem(io::parse_cdn(files, {{}, {}, notify}), notify);
}

Draft awkward_cdn(std::uint64_t seed) {
  Dice dice{seed};
  Network network;
  network.servers = network.sites = 1 + dice.random.below(8);
  const std::size_t contents = 1 + dice.random.below(6);
  Draft draft;
  draft.catalog.cdn = true;
  for (std::size_t c = 0; c < contents; ++c) draft.catalog.contents.add(fmt::format("c{}", c));
  std::vector<Replica> replicas;
  for (ServerId s{0}; s < network.servers; ++s) {
    draft.catalog.servers.add(fmt::format("s{}", s.value));
    draft.capacities.push_back(dice.capacity(contents));
    if (dice.random.chance(0.2)) replicas.push_back({s, {}});
    for (ContentId c{0}; c < contents; ++c) {
      if (dice.random.chance(0.5)) replicas.push_back({s, c});
      draft.demands.push_back({SiteId{s}, c, dice.demand()});
    }
    for (std::size_t other = 0; other < network.servers; ++other)
      network.costs.push_back(dice.cost());
  }
  draft.catalog.sites = draft.catalog.servers;
  place_replicas(std::move(replicas), network, draft.catalog);
  draft.network = std::make_shared<Network>(std::move(network));
  return draft;
}

Problem awkward_problem(std::uint64_t seed) {
  return make_problem(seed % 2 == 0 ? awkward_cdn(seed) : awkward_table(seed, 8, 12));
}

std::vector<std::uint64_t> seeds(std::uint64_t count) {
  if (const char* only = std::getenv("DISTTS_SEED")) return {std::stoull(only)};
#ifdef __SANITIZE_ADDRESS__
  count = (count + 15) / 16;
#endif
  if (const char* more = std::getenv("DISTTS_SEEDS")) count = std::stoull(more);
  std::vector<std::uint64_t> all(count);
  std::iota(all.begin(), all.end(), 1);
  return all;
}

std::string replay_hint(std::uint64_t seed) {
  return fmt::format("replay with DISTTS_SEED={}", seed);
}

std::string show_routes(const Problem& problem, const std::vector<Route>& routes) {
  std::string text;
  for (const Route& route : routes) {
    text +=
        fmt::format("{}{}>{}:{}", text.empty() ? "" : " ", problem.catalog.servers[route.server],
                    problem.site_name(route.request), problem.format(route.amount));
  }
  return text;
}

}  // namespace dts::testing
