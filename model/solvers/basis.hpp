// A spanning tree of the network simplex, kept on the servers alone.
//
// A server hangs from the root by its spare arc, or from a request, its link. A request hangs from
// a server, or from the root by its unmet arc. With p(root) = 0 and c + p(tail) = p(head) on every
// arc of the tree, a request's price is cost + p(parent), and so is never stored. A pivot therefore
// takes O(servers), however many requests there are.
//
// The tree stays strongly feasible: a request's parent arc always has positive flow.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "model/solution.hpp"
#include "model/solvers/child_lists.hpp"
#include "model/solvers/subtree_sets.hpp"
#include "model/solvers/zones.hpp"

namespace dts {

class Basis {
 public:
  /// Servers are 0..n-1 and the root is n. Requests count from 1, and `kSpare` stands for the root
  /// as the head of spare arcs, so that one loop prices all three kinds of arc.
  using Index = std::uint32_t;
  static constexpr Index kSpare = 0;

  struct Arc {
    Index request;
    Index server;
    Cost cost;
  };

  Basis(std::span<const Amount> capacities, std::size_t expected_requests);

  /// Adds a leaf that `source` already serves in full, from capacity that the basis did not have.
  Index add_request(Amount demand, Index source, Cost cost);

  /// Before `link_tree`: gives an unmet request all that the server can, and says if that was all.
  bool grant(const Arc& arc);

  /// Before `link_tree`, in place of grants: hangs the arc's request from its server, or its server
  /// from its request. The caller must do so for every node, and end with a tree.
  void set_parent(const Arc& arc, Amount flow);
  void set_link(const Arc& arc, Amount flow);

  /// Ends the grants, and computes the prices.
  void link_tree();

  /// Brings in an arc whose reduced cost is negative.
  void pivot(const Arc& arc, Cost reduced);

  /// Only for a tree too large for sets, which also does so by itself.
  void draw_zones();

  Index root() const { return root_; }
  std::size_t requests() const { return requests_.size() - 1; }
  Amount spare(Index server) const {
    return servers_[server].link == kSpare ? servers_[server].flow : Amount{};
  }
  /// By server, then the root, then zeros up to a multiple of 64. Valid until the next pivot.
  const Cost* prices();
  Cost server_price(Index server) const {
    return zones_ ? plus_offset(prices_[server], zones_->offset(zones_->of(server)))
                  : prices_[server];
  }
  Arc parent_arc(Index request) const {
    return {request, requests_[request].parent, requests_[request].cost};
  }
  Cost price_of(Index request) const {
    return requests_[request].cost + server_price(requests_[request].parent);
  }
  Cost reduced_cost(const Arc& arc) const {
    return arc.cost + server_price(arc.server) - price_of(arc.request);
  }
  /// The servers that pivots have visited, as a measure of time that is the same in every run.
  std::size_t work() const { return work_; }
  /// The servers of the last pivot's cycle that moved, and the next few above them.
  std::span<const Index> turned() const { return {cycle_.data() + first_turned_, turned_}; }
  const Objective& objective() const { return objective_; }

  /// Takes an amount out of the unmet total, for a caller to whom that much is not demand.
  void discount_unmet(Total amount) { objective_.unmet -= amount; }

  /// Tidy, with requests counted from 0.
  std::vector<Route> routes() const;

  /// Every arc of a strongly feasible tree is a tie, so its prices are the least.
  PriceHint hint();

  /// Whether links, prices and signs of flows are those of a strongly feasible tree. For tests.
  bool is_strongly_feasible_tree() const;

 private:
  static constexpr Index kNone = UINT32_MAX;

  struct ServerNode {
    Index up = kNone;  ///< The next server above, or the root.
    Index link = kSpare;
    Amount flow;  ///< On the arc to the link.
    Cost cost;
    Index next_kid = kNone;  ///< The next server with the same link.
    Index visit = 0;
  };
  struct RequestNode {
    Index parent;
    Index first_kid = kNone;
    Cost cost;
    Amount flow;
  };
  /// The servers of a pivot's cycle, from each end of the entering arc up to below the apex.
  struct Cycle {
    std::span<const Index> servers;  ///< The tail's side, then the head's.
    std::size_t tail_size = 0;
    Amount theta;
    bool leaves_head_side = false;
    std::size_t cut = 0;  ///< On that side, how many servers or requests are below the one cut off.

    std::span<const Index> tail() const { return servers.first(tail_size); }
    std::span<const Index> head() const { return servers.subspan(tail_size); }
  };

  Cycle find_cycle(const Arc& arc);
  Index find_apex(Index tail, Index head);
  template <class IsApex>
  Cycle walk_cycle(const Arc& arc, IsApex is_apex);
  void push_flow(const Arc& arc, const Cycle& cycle);
  void move_sets(SubtreeSets& sets, const Arc& arc, const Cycle& cycle);
  void turn_tail_side(const Arc& arc, const Cycle& cycle);
  void turn_head_side(const Arc& arc, const Cycle& cycle);
  void hang_server(Index server, Index link, Amount flow, Cost cost);
  void hang_request(Index request, Index parent, Amount flow, Cost cost);
  void drop_kid(Index server);
  void set_up(Index server, Index up);
  void shift_moved(const Arc& arc, const Cycle& cycle, Cost change);

  Index node_of(Index request) const { return root_ + request; }
  void split_zone(Index top);
  void move_zones(const Arc& arc, const Cycle& cycle, Cost change);

  Index root_;
  std::vector<ServerNode> servers_;
  AlignedVector<Cost> prices_;
  std::vector<RequestNode> requests_;
  Objective objective_;
  std::size_t work_ = 0;

  // A small tree has sets, and its lists are not kept up after `link_tree`. A large one gets zones
  // once walks through it grow long.
  ChildLists children_;
  std::optional<SubtreeSets> sets_;
  std::optional<Zones> zones_;
  Index zone_size_ = 0;
  std::size_t zone_work_ = 0;  ///< Since they were drawn.
  bool has_offsets_ = false;
  std::vector<Index> part_;

  std::vector<Index> cycle_;
  std::size_t first_turned_ = 0;
  std::size_t turned_ = 0;
  Index visit_ = 0;
};

}  // namespace dts
