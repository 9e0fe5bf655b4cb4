// The data common to all sites: who holds what, and what each route costs.
//
// It stays factored. A request names a site and a replica set, and its arcs are never stored.
#pragma once

#include <span>
#include <vector>

#include "model/types.hpp"

namespace dts {

struct Request {
  SiteId site;
  ReplicaSetId replicas;
  Amount demand;

  bool operator==(const Request&) const = default;
};

struct Network {
  std::size_t servers = 0;
  std::size_t sites = 0;

  /// Replica set r is `set_members[set_begin[r] .. set_begin[r + 1])`, in rising order.
  std::vector<std::size_t> set_begin{0};
  std::vector<ServerId> set_members;

  /// A matrix with a row per site, or, if `listed`, one cost beside each of `set_members`. A
  /// sparse problem is listed, with a set per column, and so takes linear memory.
  std::vector<Cost> costs;
  bool listed = false;

  std::size_t sets() const { return set_begin.size() - 1; }
  ReplicaSetId add_set(std::span<const ServerId> sorted_members);

  std::span<const ServerId> members(ReplicaSetId set) const {
    return {set_members.data() + set_begin[set], set_begin[set + 1] - set_begin[set]};
  }
  const Cost* row(SiteId site) const { return costs.data() + site * servers; }

  /// The site whose holder has this site's requests. In a CDN it is the site itself.
  ServerId holder_of(SiteId site) const { return ServerId{site % servers}; }

  /// `kNoRoute` unless the server holds the content and reaches the site.
  Cost cost(const Request& request, ServerId server) const;

  /// The same for a server that is known to hold the content, which mostly saves a search.
  Cost known_cost(const Request& request, ServerId server) const {
    return listed ? cost(request, server) : row(request.site)[server];
  }

  /// Calls `visit(server, cost)` for each server that can serve the request, in rising order.
  template <class Visit>
  void for_each_route(const Request& request, Visit visit) const {
    const auto holders = members(request.replicas);
    if (listed) {
      const Cost* cost = costs.data() + set_begin[request.replicas];
      for (const ServerId server : holders) visit(server, *cost++);
      return;
    }
    const Cost* from = row(request.site);
    for (const ServerId server : holders) {
      if (from[server] != kNoRoute) visit(server, from[server]);
    }
  }
};

}  // namespace dts
