// Which process runs which sites, and what the processes must have in common.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "actors/runtime/links/endpoint.hpp"
#include "model/io/text/options.hpp"
#include "model/io/text/text.hpp"

namespace dts::runtime {

struct Cluster {
  std::vector<Endpoint> nodes;       ///< Node 0 runs the first server.
  std::vector<std::size_t> node_of;  ///< By site.
  std::size_t self = 0;

  std::vector<ServerId> sites_of(std::size_t node) const;

  /// Nothing if no node has this address.
  std::optional<std::size_t> node_at(const std::string& address) const;
  std::vector<std::string> addresses_by_site() const;

  /// Its address and its first sites, for messages.
  std::string describe(std::size_t node, const Catalog& catalog) const;
};

Cluster parse_cluster(const io::Text& text, const Catalog& catalog, const Endpoint& self,
                      const io::ReadOptions& options);

/// Gives each node a run of neighbouring sites.
Cluster share_out(std::size_t sites, std::vector<Endpoint> nodes, std::size_t self);

/// Drops the requests of other nodes' sites.
void keep_own_requests(Draft& draft, const Cluster& cluster);

/// Named facts on which two nodes must agree.
using Identity = std::map<std::string, std::string>;

/// Nodes are compared by this, not by their release, so that they can be upgraded one by one.
std::string wire_version();

/// The version, and digests of the common data. How a file is spelled or sorted changes none, but
/// for the order of the servers.
Identity identity_of(const Draft& draft, const Cluster& cluster);

}  // namespace dts::runtime
