#include "actors/runtime/links/cluster.hpp"

#include <algorithm>

#include "actors/protocol/codec.hpp"
#include "model/digest.hpp"
#include "model/io/table/table.hpp"

namespace dts::runtime {

std::vector<ServerId> Cluster::sites_of(std::size_t node) const {
  std::vector<ServerId> sites;
  for (ServerId site{0}; site < node_of.size(); ++site) {
    if (node_of[site] == node) sites.push_back(site);
  }
  return sites;
}

std::optional<std::size_t> Cluster::node_at(const std::string& address) const {
  const auto found = std::find(nodes.begin(), nodes.end(), Endpoint::parse(address));
  return found == nodes.end() ? std::nullopt : std::optional<std::size_t>{found - nodes.begin()};
}

std::vector<std::string> Cluster::addresses_by_site() const {
  std::vector<std::string> addresses;
  addresses.reserve(node_of.size());
  for (const std::size_t node : node_of) addresses.push_back(nodes[node].text());
  return addresses;
}

std::string Cluster::describe(std::size_t node, const Catalog& catalog) const {
  std::vector<std::string> names;
  for (const ServerId site : sites_of(node)) names.push_back(catalog.servers[site]);
  return fmt::format("{} ({})", nodes[node].text(), names.empty() ? "no sites" : first_few(names));
}

Cluster parse_cluster(const io::Text& text, const Catalog& catalog, const Endpoint& self,
                      const io::ReadOptions& options) {
  auto table = io::Table::open(
      text, {{{"server", "site", "name"}}, {{"address", "endpoint", "host", "node"}}}, options);
  std::vector<std::optional<Endpoint>> addresses(catalog.servers.size());
  const io::Spellings servers{catalog.servers};
  while (table.next()) {
    auto& address = addresses[table.known(0, servers)];
    if (address)
      refuse(table.place(), "server {} is listed twice; keep one row", in_quotes(table.cell(0)));
    address = Endpoint::parse(table.cell(1));
    if (!address || address->port == 0) {
      refuse(table.place(), "the address {} is not HOST:PORT, as in cdn1:7000 or [::1]:7000",
             in_quotes(table.cell(1)));
    }
  }
  Cluster cluster;
  const auto number_of = [&](const Endpoint& address) -> std::size_t {
    return std::find(cluster.nodes.begin(), cluster.nodes.end(), address) - cluster.nodes.begin();
  };
  for (ServerId site{0}; site < addresses.size(); ++site) {
    if (!addresses[site]) {
      refuse(Place{text.file}, "server {} has no address; add a row for it",
             in_quotes(catalog.servers[site]));
    }
    cluster.node_of.push_back(number_of(*addresses[site]));
    if (cluster.node_of.back() == cluster.nodes.size()) cluster.nodes.push_back(*addresses[site]);
  }
  cluster.self = number_of(self);
  if (cluster.self == cluster.nodes.size()) {
    refuse(Place{text.file},
           "no server has this node's address, {}; give the listed one with --advertise",
           self.text());
  }
  return cluster;
}

Cluster share_out(std::size_t sites, std::vector<Endpoint> nodes, std::size_t self) {
  Cluster cluster{std::move(nodes), {}, self};
  for (std::size_t site = 0; site < sites; ++site) {
    cluster.node_of.push_back(site * cluster.nodes.size() / sites);
  }
  return cluster;
}

void keep_own_requests(Draft& draft, const Cluster& cluster) {
  std::erase_if(draft.demands, [&](const Demand& demand) {
    return cluster.node_of[draft.network->holder_of(demand.site)] != cluster.self;
  });
}

std::string wire_version() { return fmt::format("wire protocol {}", kWireVersion); }

Identity identity_of(const Draft& draft, const Cluster& cluster) {
  const Network& network = *draft.network;
  const Catalog& catalog = draft.catalog;
  std::string servers;
  for (ServerId s{0}; s < network.servers; ++s) {
    servers += encode(catalog.servers[s]) + encode(format_decimal(draft.capacities[s]));
  }
  for (const std::string& site : catalog.sites.all()) servers += encode(site);

  std::uint64_t replicas =
      digest(encode(network.set_begin) + encode(network.set_members) + encode(catalog.origins));
  for (ContentId content{0}; content < catalog.replicas.size(); ++content) {
    if (catalog.replicas[content] == catalog.origins) continue;  // Perhaps only this node knows it.
    replicas += digest(catalog.contents[content] + encode(catalog.replicas[content]));
  }
  std::string layout = encode(cluster.node_of);
  for (const Endpoint& node : cluster.nodes) layout += encode(node.text());

  const auto shown = [](std::uint64_t value) { return fmt::format("digest {:016x}", value); };
  return {{"version", wire_version()},
          {catalog.cdn ? "servers.csv" : "names and supplies", shown(digest(servers))},
          {catalog.cdn ? "replicas.csv" : "routes", shown(replicas)},
          {catalog.cdn ? "costs.csv" : "costs",
           shown(digest(encode(network.costs) + encode(draft.cost_scale.places)))},
          {"cluster.csv", shown(digest(layout))}};
}

}  // namespace dts::runtime
