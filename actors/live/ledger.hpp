// The changes that a node has accepted for its own sites, on top of its instance.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "actors/protocol/fields.hpp"
#include "model/draft.hpp"

namespace dts::live {

struct ReplicaChange {
  ServerId server;
  std::string content;  ///< `*` stands for every content that has no change of its own.
  bool held = false;
  DISTTS_FIELDS(server, content, held)
};

/// Only the latest value of each thing is kept, so it grows with the things and not the changes.
struct Ledger {
  using Key = std::pair<ServerId, std::string>;

  std::map<Key, Decimal> demands;
  std::map<ServerId, Decimal> capacities;
  std::map<Key, bool> replicas;

  /// A change to `*` overrides that server's earlier ones.
  void set_replica(const ReplicaChange& change);
  void merge(const Ledger& later);

  /// The instance with the changed demands and capacities.
  Draft applied_to(Draft draft) const;
  std::vector<ReplicaChange> replica_changes() const;
};

/// Changes who holds what. Servers that are not present hold nothing.
void change_replicas(Draft& draft, const std::vector<ReplicaChange>& changes,
                     const std::vector<bool>& present);

}  // namespace dts::live
