// The overrides that concern every node of a team, and how they change the common data.
#pragma once

#include "actors/live/overrides.hpp"
#include "actors/protocol/fields.hpp"

namespace dts::live {

struct ReplicaChange {
  ServerId server;
  std::string content;  ///< `*` stands for every content that has no change of its own.
  bool held = false;
  DISTTS_FIELDS(server, content, held)
};

struct CostChange {
  ServerId server;
  SiteId site;
  Decimal cost;  ///< Unlimited for no route.
  DISTTS_FIELDS(server, site, cost)
};

struct Amendments {
  std::vector<ReplicaChange> replicas;
  std::vector<CostChange> costs;
  DISTTS_FIELDS(replicas, costs)
};

/// Those of the sites that are marked as own.
Amendments amendments_of(const Overrides& overrides, const Names& servers,
                         const std::vector<bool>& own);

/// Nodes with one version and the same amendments get the same network, with the same set ids.
void amend(Draft& draft, const Amendments& amendments);

}  // namespace dts::live
