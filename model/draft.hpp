// A problem whose amounts are still as they were written.
//
// The scale of amounts depends on every site's requests, so the nodes of a cluster must agree on
// it before each can turn its draft into a problem. Every reader and builder produces a draft.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "model/problem.hpp"

namespace dts {

/// Takes warnings, and statements of what was inferred.
using Notify = std::function<void(const std::string&)>;

struct Demand {
  SiteId site;
  ContentId content;
  Decimal amount;
};

struct Draft {
  std::string source;  ///< The file or folder, for messages.
  std::shared_ptr<const Network> network;
  Catalog catalog;
  Scale cost_scale;
  bool costs_rounded = false;
  std::vector<Decimal> capacities;
  std::vector<Demand> demands;  ///< Repeated pairs add up.
  Decimal headroom;
  bool maximize = false;  ///< As in `Problem`.

  NumberProfile capacity_profile() const;
  NumberProfile demand_profile() const;

  /// The replica set of a demand. A listed network has one for each site.
  ReplicaSetId replicas_of(const Demand& demand) const;
};

inline bool comes_before(const Demand& a, const Demand& b) {
  return std::pair{a.site.value, a.content.value} < std::pair{b.site.value, b.content.value};
}
void sort_by_site_and_content(std::vector<Demand>& demands);

/// `demands` covers the draft's own, and those of any other nodes.
Problem make_problem(Draft draft, const NumberProfile& demands, const Notify& notify);
Problem make_problem(Draft draft, const Notify& notify = {});

/// The inverse of `make_problem`.
Draft make_draft(Problem problem);

/// The scale for these costs, or a refusal that names the limit.
Scale require_cost_scale(const NumberProfile& costs, std::size_t servers, const std::string& where);

struct Replica {
  ServerId server;
  ContentId content;  ///< None if the server holds everything.
};

/// Gives a CDN its replica sets. Their numbers do not depend on the order of `replicas`, so
/// nodes with the same data can name sets to each other.
void place_replicas(std::vector<Replica> replicas, Network& network, Catalog& catalog);

/// The same, from all who hold each content, and last those who hold any other.
void number_replica_sets(std::vector<std::vector<ServerId>> holders, Network& network,
                         Catalog& catalog);

struct Arc {
  SiteId site;
  ServerId server;
  Cost cost;
};

/// Whether so many arcs are better kept as a matrix than as lists.
bool fill_a_table(std::size_t arcs, std::size_t servers, std::size_t sites);

/// An empty matrix. It has room for one more server, which a solver may add.
std::vector<Cost> room_for_table(std::size_t servers, std::size_t sites);

/// The network of a plain problem, in linear memory. Of parallel arcs the cheapest counts.
Network plain_network(std::size_t servers, std::size_t sites, std::vector<Arc> arcs);

/// The same from a matrix with a row per site.
Network dense_network(std::size_t servers, std::size_t sites, std::vector<Cost> costs);

/// Turns profits into the costs that solvers minimise. A missing route stays missing.
void negate_costs(Network& network);

}  // namespace dts
