#include "apps/library/access.hpp"
#include "model/io/table/table.hpp"
#include "model/limits.hpp"

namespace distts {
namespace {

constexpr dts::Place kBuilder{"distts::Builder"};

std::size_t known(const dts::Names& names, const std::string& name, std::string_view what) {
  const auto found = names.find(name);
  if (!found) dts::refuse(kBuilder, "{}", dts::io::unknown_name(what, name, names));
  return *found;
}

dts::Network cdn_network(std::size_t servers, const std::vector<dts::Arc>& arcs) {
  if (servers > dts::limits::kCdnServers) {
    dts::refuse(kBuilder, "past the limit of {} servers in a CDN", dts::limits::kCdnServers);
  }
  std::vector<dts::Cost> costs(servers * servers, dts::kNoRoute);
  for (const dts::Arc& arc : arcs) {
    dts::Cost& cell = costs[arc.site * servers + arc.server];
    cell = std::min(cell, arc.cost);
  }
  for (std::size_t s = 0; s < servers; ++s) {
    if (costs[s * servers + s] == dts::kNoRoute) costs[s * servers + s] = {};
  }
  return dts::dense_network(servers, servers, std::move(costs));
}

}  // namespace

Builder& Builder::server(std::string name, Number capacity) {
  servers_.push_back({std::move(name), {}, std::move(capacity)});
  return *this;
}

Builder& Builder::replica(std::string server, std::string content) {
  replicas_.push_back({std::move(server), std::move(content), {}});
  return *this;
}

Builder& Builder::request(std::string site, std::string content, Number demand) {
  requests_.push_back({std::move(site), std::move(content), std::move(demand)});
  return *this;
}

Builder& Builder::cost(std::string server, std::string site, Number cost) {
  costs_.push_back({std::move(server), std::move(site), std::move(cost)});
  return *this;
}

Problem Builder::build(std::vector<std::string>* notes) const {
  return with_public_errors(
      [&] { return Access::wrap(dts::make_problem(Access::draft(*this), collect_into(notes))); });
}

dts::Draft Access::draft(const Builder& builder) {
  dts::Draft draft;
  draft.source = kBuilder.file;
  dts::Catalog& catalog = draft.catalog;
  for (const auto& row : builder.servers_) {
    if (catalog.servers.add(row.first) != draft.capacities.size()) {
      dts::refuse(kBuilder, "server {} is added twice", dts::in_quotes(row.first));
    }
    draft.capacities.push_back(
        row.number.text() == "inf"
            ? dts::kUnlimited
            : dts::io::require_capacity(decimal_of(row.number), kBuilder, "capacity"));
  }
  const std::size_t servers = draft.capacities.size();
  if (servers == 0) dts::refuse(kBuilder, "a problem needs a server");

  catalog.cdn = !builder.replicas_.empty();
  for (const auto& row : builder.requests_) catalog.cdn |= !row.second.empty();
  if (catalog.cdn) catalog.sites = catalog.servers;
  for (const auto& row : builder.requests_) {
    const dts::SiteId site{catalog.cdn ? known(catalog.sites, row.first, "site")
                                       : catalog.sites.add(row.first)};
    draft.demands.push_back({site, dts::ContentId{catalog.contents.add(row.second)},
                             dts::io::require_amount(decimal_of(row.number), kBuilder, "demand")});
  }

  dts::io::CostProfile profile;
  for (const auto& row : builder.costs_) profile.add(decimal_of(row.number), 0);
  draft.cost_scale = profile.scale(kBuilder.file, servers);
  std::vector<dts::Arc> arcs;
  for (const auto& row : builder.costs_) {
    arcs.push_back({dts::SiteId{known(catalog.sites, row.second, "site")},
                    dts::ServerId{known(catalog.servers, row.first, "server")},
                    dts::io::scaled_cost(decimal_of(row.number), draft)});
  }
  dts::Network network = catalog.cdn
                             ? cdn_network(servers, arcs)
                             : dts::plain_network(servers, catalog.sites.size(), std::move(arcs));
  std::vector<dts::Replica> replicas;
  for (const auto& row : builder.replicas_) {
    replicas.push_back(
        {dts::ServerId{known(catalog.servers, row.first, "server")},
         row.second == "*" ? dts::ContentId{} : dts::ContentId{catalog.contents.add(row.second)}});
  }
  if (catalog.cdn) dts::place_replicas(std::move(replicas), network, catalog);
  draft.network = std::make_shared<dts::Network>(std::move(network));
  return draft;
}

}  // namespace distts
