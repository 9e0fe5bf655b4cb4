// What the nodes of a team have in common, as one value that can be compared, stored and sent.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "actors/protocol/setup.hpp"
#include "model/draft.hpp"

namespace dts::live {

/// One for each of servers.csv, replicas.csv, costs.csv, cluster.csv and the solving flags. How a
/// file is spelled or sorted changes none, but for the order of the servers.
using Digests = std::vector<std::uint64_t>;

/// As in "costs.csv and cluster.csv".
std::string differing_parts(const Digests& one, const Digests& other);

struct Roster {
  std::vector<std::string> nodes;    ///< Their addresses. Node 0 runs the first server.
  std::vector<std::size_t> node_of;  ///< By site.

  std::optional<std::size_t> find(const std::string& address) const;
};

struct SolvingFlags {
  std::optional<Protocol> protocol;  ///< None for `auto`.
};

struct Version {
  Draft common;  ///< Without requests.
  Roster roster;
  SolvingFlags flags;
  std::string bytes;  ///< All of the above. States hold them, so their form must not change.
  Digests digests;

  const Names& servers() const { return common.catalog.servers; }

  /// The names of the sites that the node runs. None if it is not listed.
  std::vector<std::string> sites_at(const std::string& address) const;
  bool runs(const std::string& address, const std::string& site) const;

  /// A node's address and its first sites, for messages.
  std::string describe(const std::string& address) const;
};

/// Throws if the bytes are not those of a version.
std::shared_ptr<const Version> decode_version(std::string bytes);

/// What one node read from its disk.
struct Files {
  std::shared_ptr<const Version> version;
  std::shared_ptr<const Draft> instance;  ///< With only its own requests, sorted.

  /// The rest of them, in case another version gives their site to this node.
  std::shared_ptr<const std::vector<Demand>> other_requests;
};

Files make_files(Draft instance, const Roster& roster, const SolvingFlags& flags,
                 const std::string& self);

/// The version with this node's requests, which go by names, since its files may be of another.
/// A site of which the files say nothing keeps its requests from `before`, if any.
std::shared_ptr<const Draft> instance_under(const Version& version, const Files& files,
                                            const std::string& self, const Draft* before);

}  // namespace dts::live
