#include "actors/live/version.hpp"

#include <algorithm>
#include <array>

#include "actors/protocol/codec.hpp"
#include "model/digest.hpp"
#include "model/errors.hpp"
#include "model/limits.hpp"
#include "model/reserves.hpp"

namespace dts::live {
namespace {

constexpr std::array kPartNames{"servers.csv", "replicas.csv", "costs.csv", "cluster.csv",
                                "the solving flags"};

/// Optional facts go by name, so that a later release can add some and still read these.
struct Fact {
  std::string name;
  std::string value;
  DISTTS_FIELDS(name, value)
};

struct ServerRow {
  std::string name;
  Decimal capacity;
  std::vector<double> coordinates;
  std::vector<Fact> facts;
  DISTTS_FIELDS(name, capacity, coordinates, facts)
};

struct ContentRow {
  std::string name;
  std::uint32_t set = 0;
  DISTTS_FIELDS(name, set)
};

struct ReplicasPart {
  std::vector<std::vector<std::uint32_t>> sets;
  std::uint32_t origins = 0;
  std::vector<ContentRow> contents;  ///< By name, without those that only the origins hold.
  DISTTS_FIELDS(sets, origins, contents)
};

struct CostsPart {
  std::vector<std::int64_t> units;
  std::uint8_t places = 0;
  DISTTS_FIELDS(units, places)
};

struct ClusterPart {
  std::vector<std::string> nodes;
  std::vector<std::size_t> node_of;
  DISTTS_FIELDS(nodes, node_of)
};

std::string encode_servers(const Draft& draft) {
  const Catalog& catalog = draft.catalog;
  std::vector<ServerRow> rows;
  for (ServerId s{0}; s < draft.capacities.size(); ++s) {
    ServerRow& row = rows.emplace_back(ServerRow{catalog.servers[s], draft.capacities[s], {}, {}});
    if (s < catalog.coordinates.size() && catalog.coordinates[s])
      row.coordinates = {catalog.coordinates[s]->latitude, catalog.coordinates[s]->longitude};
    if (s < catalog.urls.size() && !catalog.urls[s].text.empty())
      row.facts.push_back({"url", catalog.urls[s].text});
  }
  return encode(rows);
}

std::string encode_replicas(const Draft& draft) {
  const Catalog& catalog = draft.catalog;
  ReplicasPart part{{}, catalog.origins.value, {}};
  for (ReplicaSetId set{0}; set < draft.network->sets(); ++set) {
    const auto members = draft.network->members(set);
    part.sets.emplace_back(members.begin(), members.end());
  }
  for (ContentId content{0}; content < catalog.replicas.size(); ++content) {
    if (catalog.replicas[content] != catalog.origins)
      part.contents.push_back({catalog.contents[content], catalog.replicas[content].value});
  }
  std::sort(part.contents.begin(), part.contents.end(),
            [](const ContentRow& a, const ContentRow& b) { return a.name < b.name; });
  return encode(part);
}

std::string encode_costs(const Draft& draft) {
  CostsPart part{{}, static_cast<std::uint8_t>(draft.cost_scale.places)};
  for (const Cost cost : draft.network->costs) part.units.push_back(cost.units);
  return encode(part);
}

void require_sound(bool sound) {
  if (!sound) reject_bytes("a version of the files does not fit together");
}

void decode_servers(std::string_view bytes, Draft& draft) {
  const auto rows = decode<std::vector<ServerRow>>(bytes);
  for (const ServerRow& row : rows) {
    require_sound(draft.catalog.servers.add(row.name) == draft.capacities.size() &&
                  row.capacity.digits >= 0);
    draft.capacities.push_back(row.capacity);
    auto& place = draft.catalog.coordinates.emplace_back();
    if (row.coordinates.size() == 2) place = Coordinates{row.coordinates[0], row.coordinates[1]};
    for (const Fact& fact : row.facts) {
      if (fact.name != "url") continue;
      draft.catalog.urls.resize(rows.size());
      draft.catalog.urls[draft.capacities.size() - 1].text = fact.value;
    }
  }
  draft.catalog.cdn = true;
  draft.catalog.sites = draft.catalog.servers;
}

void decode_replicas(std::string_view bytes, Network& network, Catalog& catalog) {
  const auto part = decode<ReplicasPart>(bytes);
  for (const auto& set : part.sets) {
    require_sound(std::is_sorted(set.begin(), set.end(), std::less_equal{}) &&
                  (set.empty() || set.back() < network.servers));
    network.add_set(std::vector<ServerId>(set.begin(), set.end()));
  }
  require_sound(part.origins < network.sets());
  catalog.origins = ReplicaSetId{part.origins};
  for (const ContentRow& row : part.contents) {
    require_sound(row.set < network.sets());
    const ContentId content = catalog.add_content(row.name);
    catalog.replicas[content] = ReplicaSetId{row.set};
  }
}

void decode_costs(std::string_view bytes, Network& network, Scale& scale) {
  const auto part = decode<CostsPart>(bytes);
  require_sound(part.units.size() == network.servers * network.servers &&
                part.places <= limits::kDecimalPlaces);
  const std::int64_t most = limits::max_cost_units(network.servers);
  for (const std::int64_t units : part.units) {
    require_sound(units == kNoRoute.units || (-2 * most <= units && units <= 2 * most));
    network.costs.emplace_back(units);
  }
  scale = {part.places, part.places};
}

std::string encode_flags(const SolvingFlags& flags, Decimal headroom) {
  std::vector<Fact> facts;
  if (flags.protocol) facts.push_back({"algorithm", name_of(*flags.protocol)});
  if (headroom.digits != 0) facts.push_back({"headroom", format_decimal(headroom)});
  return encode(facts);
}

SolvingFlags decode_flags(std::string_view bytes, Draft& draft) {
  SolvingFlags flags;
  for (const Fact& fact : decode<std::vector<Fact>>(bytes)) {
    if (fact.name == "headroom") {
      draft.headroom = parse_decimal(fact.value).value_or(kUnlimited);
      require_sound(is_headroom(draft.headroom));
      continue;
    }
    require_sound(fact.name == "algorithm");
    flags.protocol =
        fact.value == name_of(Protocol::kDistTs) ? Protocol::kDistTs : Protocol::kBatched;
  }
  return flags;
}

/// Adds those for the sites that are still wanted, and then wants these sites no more.
void add_requests(const Catalog& names, const std::vector<Demand>& demands,
                  std::vector<bool>& wanted, Draft& to) {
  std::vector<SiteId> site_of;
  for (const std::string& name : names.sites.all()) {
    const auto site = to.catalog.sites.find(name);
    site_of.push_back(site && wanted[*site] ? SiteId{*site} : SiteId{});
  }
  for (const Demand& demand : demands) {
    const SiteId site = site_of[demand.site];
    if (!site.valid()) continue;
    to.demands.push_back(
        {site, to.catalog.add_content(names.contents[demand.content]), demand.amount});
    wanted[site] = false;
  }
}

}  // namespace

std::string differing_parts(const Digests& one, const Digests& other) {
  std::string names;
  for (std::size_t i = 0; i < std::min({one.size(), other.size(), kPartNames.size()}); ++i) {
    if (one[i] != other[i]) names += (names.empty() ? "" : " and ") + std::string{kPartNames[i]};
  }
  return names;
}

std::optional<std::size_t> Roster::find(const std::string& address) const {
  const auto found = std::find(nodes.begin(), nodes.end(), address);
  return found == nodes.end() ? std::nullopt : std::optional<std::size_t>{found - nodes.begin()};
}

std::vector<std::string> Version::sites_at(const std::string& address) const {
  const auto node = roster.find(address);
  std::vector<std::string> sites;
  for (ServerId site{0}; site < roster.node_of.size(); ++site) {
    if (roster.node_of[site] == node) sites.push_back(servers()[site]);
  }
  return sites;
}

bool Version::runs(const std::string& address, const std::string& site) const {
  const auto known = servers().find(site);
  return known && roster.nodes[roster.node_of[*known]] == address;
}

std::string Version::describe(const std::string& address) const {
  const auto sites = sites_at(address);
  return sites.empty() ? address : fmt::format("{} ({})", address, first_few(sites));
}

std::shared_ptr<const Version> decode_version(std::string bytes) {
  const auto parts = decode<std::vector<std::string>>(bytes);
  require_sound(parts.size() == kPartNames.size());
  Version version;
  Draft& draft = version.common;
  draft.source = "the version in force";
  decode_servers(parts[0], draft);
  Network network;
  network.servers = network.sites = draft.capacities.size();
  decode_replicas(parts[1], network, draft.catalog);
  decode_costs(parts[2], network, draft.cost_scale);
  auto cluster = decode<ClusterPart>(parts[3]);
  require_sound(cluster.node_of.size() == network.servers && network.servers > 0 &&
                *std::max_element(cluster.node_of.begin(), cluster.node_of.end()) <
                    cluster.nodes.size());
  draft.network = std::make_shared<const Network>(std::move(network));
  version.roster = {std::move(cluster.nodes), std::move(cluster.node_of)};
  version.flags = decode_flags(parts[4], draft);
  version.bytes = std::move(bytes);
  for (const std::string& part : parts) version.digests.push_back(digest(part));
  return std::make_shared<const Version>(std::move(version));
}

Files make_files(Draft instance, const Roster& roster, const SolvingFlags& flags,
                 const std::string& self) {
  auto version = decode_version(encode(std::vector{
      encode_servers(instance), encode_replicas(instance), encode_costs(instance),
      encode(ClusterPart{roster.nodes, roster.node_of}), encode_flags(flags, instance.headroom)}));
  const auto node = roster.find(self);
  const auto is_other = [&](const Demand& demand) { return roster.node_of[demand.site] != node; };
  std::vector<Demand> others;
  std::copy_if(instance.demands.begin(), instance.demands.end(), std::back_inserter(others),
               is_other);
  std::erase_if(instance.demands, is_other);
  instance.demands.shrink_to_fit();
  sort_by_site_and_content(instance.demands);
  return {std::move(version), std::make_shared<const Draft>(std::move(instance)),
          std::make_shared<const std::vector<Demand>>(std::move(others))};
}

std::shared_ptr<const Draft> instance_under(const Version& version, const Files& files,
                                            const std::string& self, const Draft* before) {
  if (version.digests == files.version->digests) return files.instance;
  Draft draft = version.common;
  std::vector<bool> wanted;
  for (const std::string& site : version.servers().all())
    wanted.push_back(version.runs(self, site));
  add_requests(files.instance->catalog, files.instance->demands, wanted, draft);
  add_requests(files.instance->catalog, *files.other_requests, wanted, draft);
  for (ServerId site{0}; site < wanted.size(); ++site) {
    if (files.version->runs(self, version.servers()[site])) wanted[site] = false;
  }
  if (before != nullptr) add_requests(before->catalog, before->demands, wanted, draft);
  sort_by_site_and_content(draft.demands);
  return std::make_shared<const Draft>(std::move(draft));
}

}  // namespace dts::live
