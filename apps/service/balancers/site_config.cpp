#include "apps/service/balancers/site_config.hpp"

#include "apps/service/logs/content.hpp"
#include "model/errors.hpp"

namespace dts::balancers {

std::vector<Peer> peers_of(const Problem& problem, const SitePlan& plan, SiteId site) {
  const Catalog& catalog = problem.catalog;
  if (catalog.urls.empty()) {
    refuse(Place{"servers.csv", 1},
           "a whole configuration needs the column url, with each server's public address, such as "
           "https://par.cdn.example");
  }
  std::vector<Peer> peers;
  for (ServerId s{0}; s < problem.servers(); ++s) {
    if (s.value == site.value) continue;
    if (const auto url = url_of(catalog, s)) {
      peers.push_back({logs::via_name(catalog.servers[s]), plan.backends[s], *url});
    } else if (problem.capacities[s].positive()) {
      refuse(Place{catalog.urls[s].place}, "{} has no url, so no viewer can be sent to it",
             in_quotes(catalog.servers[s]));
    }
  }
  return peers;
}

}  // namespace dts::balancers
