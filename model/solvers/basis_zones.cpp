// How a large basis keeps its zones.
#include <algorithm>
#include <cmath>

#include "model/solvers/basis.hpp"

namespace dts {

const Cost* Basis::prices() {
  if (has_offsets_) {
    for (Index s = 0; s < root_; ++s) prices_[s] = server_price(s);
    zones_->clear_offsets();
    has_offsets_ = false;
  }
  return prices_.data();
}

/// A zone ends above each server that has enough others below it which are in no zone yet.
void Basis::draw_zones() {
  prices();
  Zones& zones = zones_.emplace(root_ + requests_.size());
  zone_size_ = static_cast<Index>(std::sqrt(root_) * 0.6);
  part_.clear();
  children_.for_each_below(root_, [&](Index s) {
    part_.push_back(s);
    return true;
  });
  std::vector<Index> sizes(root_ + 1, 1);
  std::for_each(part_.rbegin(), part_.rend(),
                [&](Index s) { sizes[servers_[s].up] += sizes[s] < zone_size_ ? sizes[s] : 0; });
  for (const Index s : part_) {
    const Index link = node_of(servers_[s].link);
    zones.place(link, zones.of(servers_[s].up));
    zones.place(s, sizes[s] < zone_size_ ? zones.of(link) : zones.add_zone(0));
    if (sizes[s] >= zone_size_) zones.add_border(zones.of(s), zones.of(link));
  }
  work_ += 3 * root_;
  zone_work_ = 0;
}

/// Puts in a new zone all that is below the node and in its zone, and lists those nodes.
void Basis::split_zone(Index top) {
  Zones& zones = *zones_;
  const Index old = zones.of(top);
  const Index fresh = zones.add_zone(zones.offset(old));
  part_.clear();
  const auto claim = [&](Index node) {
    if (const Index zone = zones.of(node); zone != old) {
      if (zone != fresh) zones.move_border(zone, old, fresh);
      return zone == fresh;
    }
    zones.place(node, fresh);
    part_.push_back(node);
    return true;
  };
  const auto claim_below = [&](Index server) {
    zone_work_ += children_.for_each_below(
        server, [&](Index s) { return claim(node_of(servers_[s].link)) && claim(s); });
  };
  claim(top);
  if (top < root_) {
    claim_below(top);
  } else {
    for (Index s = requests_[top - root_].first_kid; s != kNone; s = servers_[s].next_kid) {
      if (claim(s)) claim_below(s);
    }
  }
}

/// Before the turn. The zone of a leaf is not kept up, and a leaf that moves changes no price. A
/// small part that was split off joins the zone that it comes to hang from, lest zones multiply.
void Basis::move_zones(const Arc& arc, const Cycle& cycle, Cost change) {
  Zones& zones = *zones_;
  zones.add_nodes(root_ + requests_.size());
  const bool is_leaf = arc.request != kSpare && requests_[arc.request].first_kid == kNone;
  if (is_leaf && cycle.leaves_head_side && cycle.cut == 0) return;
  Index inner = arc.server;
  Index outer = node_of(arc.request);
  Index below = 0;
  Index above = 0;
  if (cycle.leaves_head_side) {
    std::swap(inner, outer);
    const Index request = cycle.cut == 0 ? arc.request : servers_[cycle.head()[cycle.cut - 1]].link;
    below = node_of(request);
    above = requests_[request].parent;
  } else {
    below = cycle.servers[cycle.cut];
    above = node_of(servers_[below].link);
  }
  const std::size_t before = zone_work_;
  const bool splits = zones.of(below) == zones.of(above);
  if (splits) {
    split_zone(below);
  } else {
    zones.remove_border(zones.of(below), zones.of(above));
  }
  if (is_leaf) zones.place(node_of(arc.request), zones.of(requests_[arc.request].parent));
  const Index moved = zones.of(below);
  zone_work_ += zones.shift(moved, change);
  work_ += zone_work_ - before;
  has_offsets_ = true;
  if (!splits || zones.of(inner) != moved || part_.size() > zone_size_)
    return zones.add_border(zones.of(inner), zones.of(outer));
  const Index joined = zones.of(outer);
  for (const Index node : part_) {
    zones.place(node, joined);
    if (node < root_)
      prices_[node] = plus_offset(prices_[node], zones.offset(moved) - zones.offset(joined));
  }
  zones.place(inner, joined);  // A leaf is not in the list.
  zones.merge_last_zone_into(joined);
}

}  // namespace dts
