#include "model/solvers/basis.hpp"

#include <algorithm>
#include <utility>

namespace dts {
namespace {

constexpr std::size_t kMostServersForSets = 1279;

}  // namespace

Basis::Basis(std::span<const Amount> capacities, std::size_t expected_requests)
    : root_(static_cast<Index>(capacities.size())),
      servers_(root_ + 1),
      prices_(round_up(root_ + 1, 64)),
      children_(root_ + 1),
      cycle_(root_) {
  for (Index s = 0; s < root_; ++s) servers_[s].flow = capacities[s];
  requests_.reserve(expected_requests + 1);
  requests_.push_back({root_, kNone, Cost{}, Amount{}});
}

Basis::Index Basis::add_request(Amount demand, Index source, Cost cost) {
  requests_.push_back({source, kNone, cost, demand});
  objective_ += effect_of(demand, cost);
  return static_cast<Index>(requests());
}

bool Basis::grant(const Arc& arc) {
  RequestNode& request = requests_[arc.request];
  ServerNode& server = servers_[arc.server];
  const Amount amount = std::min(request.flow, server.flow);
  objective_ += {-amount.units, amount * arc.cost};
  if (amount == request.flow) {
    request.parent = arc.server;
    request.cost = arc.cost;
    server.flow -= amount;
    return true;
  }
  request.flow -= amount;
  server.link = arc.request;
  server.cost = arc.cost;
  server.next_kid = std::exchange(request.first_kid, arc.server);
  return false;
}

void Basis::set_parent(const Arc& arc, Amount flow) {
  RequestNode& request = requests_[arc.request];
  request = {arc.server, request.first_kid, arc.cost, flow};
  if (arc.server != root_) objective_ += {-flow.units, flow * arc.cost};
}

void Basis::set_link(const Arc& arc, Amount flow) {
  servers_[arc.server] = {kNone, arc.request, flow, arc.cost};
  if (arc.request == kSpare) return;
  servers_[arc.server].next_kid = std::exchange(requests_[arc.request].first_kid, arc.server);
  objective_ += {-flow.units, flow * arc.cost};
}

void Basis::link_tree() {
  for (Index s = 0; s < root_; ++s) {
    servers_[s].up = requests_[servers_[s].link].parent;
    children_.attach(s, servers_[s].up);
  }
  std::vector<Index> order;
  order.reserve(root_);
  children_.for_each_below(root_, [&](Index s) {
    prices_[s] = price_of(servers_[s].link) - servers_[s].cost;
    order.push_back(s);
    return true;
  });
  if (root_ > kMostServersForSets) return;
  SubtreeSets& sets = sets_.emplace(root_ + 1);
  std::for_each(order.rbegin(), order.rend(), [&](Index s) { sets.include(servers_[s].up, s); });
}

void Basis::pivot(const Arc& arc, Cost reduced) {
  const Cycle cycle = find_cycle(arc);
  work_ += 2 * cycle.servers.size() + (sets_ ? root_ / 16 : 0);
  if (cycle.theta.positive()) {
    push_flow(arc, cycle);
    objective_ += effect_of(cycle.theta, reduced);
  }
  first_turned_ = cycle.leaves_head_side ? cycle.tail_size : 0;
  turned_ = std::min(cycle.cut + 8, cycle.servers.size() - first_turned_);
  const Cost change = cycle.leaves_head_side ? reduced : -reduced;
  if (sets_) {
    move_sets(*sets_, arc, cycle);
    sets_->shift_moved(prices_, change);
  } else if (zones_) {
    move_zones(arc, cycle, change);
  }
  if (cycle.leaves_head_side) {
    turn_head_side(arc, cycle);
  } else {
    turn_tail_side(arc, cycle);
  }
  if (!sets_ && !zones_) shift_moved(arc, cycle, change);
  if (zone_work_ > std::size_t{16} * root_) draw_zones();
}

Basis::Cycle Basis::find_cycle(const Arc& arc) {
  const Index head = requests_[arc.request].parent;
  if (sets_)
    return walk_cycle(arc, [&sets = *sets_, head](Index s) { return sets.holds(s, head); });
  // Most pivots of an assignment only move an idle tail, and then the rest of the cycle is not
  // needed.
  if (arc.server != root_ && !servers_[arc.server].flow.positive() &&
      !children_.may_hold(arc.server, head)) {
    cycle_[0] = arc.server;
    return {{cycle_.data(), 1}, 1, Amount{}, false, 0};
  }
  return walk_cycle(arc, [apex = find_apex(arc.server, head)](Index s) { return s == apex; });
}

/// Climbs from both ends in turn, marking servers, until one end meets a mark. No depth is kept.
Basis::Index Basis::find_apex(Index tail, Index head) {
  if (visit_ == kNone) {
    for (ServerNode& server : servers_) server.visit = visit_ = 0;
  }
  const Index visit = ++visit_;
  Index apex = tail;
  for (Index other = head; apex == kNone || servers_[apex].visit != visit; std::swap(apex, other)) {
    if (apex == kNone) continue;
    servers_[apex].visit = visit;
    apex = servers_[apex].up;
  }
  return apex;
}

/// Flow falls on the parent arcs of the tail's servers and of the head's requests. Of several that
/// run dry, the one to leave is the last that a walk from the apex, through the entering arc and
/// back, would meet. That is Cunningham's rule: it keeps the tree strongly feasible, so that
/// degenerate pivots cannot cycle.
template <class IsApex>
Basis::Cycle Basis::walk_cycle(const Arc& arc, IsApex is_apex) {
  Index* servers = cycle_.data();
  std::size_t size = 0;
  std::size_t leaving = 0;
  std::int64_t theta = INT64_MAX;
  const auto consider = [&](Amount flow, bool leaves) {
    leaving ^= (leaving ^ size) & -static_cast<std::size_t>(leaves);  // No branch to mispredict.
    theta = std::min(theta, flow.units);
  };
  Index apex = arc.server;
  Index top = kSpare;
  for (; !is_apex(apex); apex = servers_[apex].up) {
    consider(servers_[apex].flow, servers_[apex].flow.units < theta);
    servers[size++] = apex;
    top = servers_[apex].link;
  }
  const std::size_t tail_size = size;
  Index r = arc.request;
  for (Index s = requests_[r].parent; s != apex; s = servers_[s].up) {
    consider(requests_[r].flow, requests_[r].flow.units <= theta);
    servers[size++] = s;
    r = servers_[s].link;
  }
  // The two sides may meet in a request just below the apex. Its parent arc is then not in the
  // cycle, and the root as a link has none.
  const Amount last = r == top || r == kSpare ? Amount{INT64_MAX} : requests_[r].flow;
  consider(last, last.units <= theta);
  const bool on_head_side = leaving >= tail_size;
  return {{servers, size},
          tail_size,
          Amount{theta},
          on_head_side,
          leaving - (on_head_side ? tail_size : 0)};
}

/// A request in which the two sides meet gains what it loses. The flow of `kSpare` is never read.
void Basis::push_flow(const Arc& arc, const Cycle& cycle) {
  requests_[arc.request].flow -= cycle.theta;
  for (std::size_t i = 0; i < cycle.servers.size(); ++i) {
    const Amount change{cycle.theta.units * (2 * (i >= cycle.tail_size) - 1)};
    ServerNode& server = servers_[cycle.servers[i]];
    server.flow += change;
    requests_[server.link].flow -= change;
  }
}

/// Before the turn. All that hangs below the leaving arc moves: the servers above that arc lose it,
/// and those on the other side of the cycle gain it. A server on the path that turns round will
/// hold all of it but what hung from the request below, which is about to be its link.
void Basis::move_sets(SubtreeSets& sets, const Arc& arc, const Cycle& cycle) {
  using Block = SubtreeSets::Block;
  const auto path = cycle.leaves_head_side ? cycle.head() : cycle.tail();
  const auto request_below = [&](std::size_t i) {
    return i == 0 ? arc.request : servers_[path[i - 1]].link;
  };
  for (std::size_t slice = 0; slice < sets.slices(); ++slice) {
    Block* below = sets.slice(slice);
    const auto below_request = [&](Index request) {
      Block all;
      for (Index s = requests_[request].first_kid; s != kNone; s = servers_[s].next_kid)
        all ^= below[s];
      return all;
    };
    const Block moved =
        cycle.leaves_head_side ? below_request(request_below(cycle.cut)) : below[path[cycle.cut]];
    sets.set_moved(slice, moved);
    if (moved.empty()) continue;
    const std::size_t turning = cycle.cut + (cycle.leaves_head_side ? 0 : 1);
    for (std::size_t i = turning; i-- > 1;) below[path[i]] = below_request(request_below(i));
    if (turning > 0) below[path[0]] = cycle.leaves_head_side ? below_request(arc.request) : Block{};
    for (const Index s : cycle.servers) below[s] ^= moved;
  }
}

/// The tail hangs from the head, and each arc from there up to the leaving one turns round.
void Basis::turn_tail_side(const Arc& arc, const Cycle& cycle) {
  RequestNode above{arc.request, kNone, arc.cost, cycle.theta};
  Index link = arc.request;
  for (std::size_t i = 0;; ++i) {
    const Index s = cycle.servers[i];
    const ServerNode old = servers_[s];
    drop_kid(s);
    hang_server(s, link, above.flow, above.cost);
    if (i == cycle.cut) return;
    link = old.link;
    above = requests_[link];
    hang_request(link, s, old.flow, old.cost);
  }
}

/// The head hangs from the tail, and each arc from there up to the leaving one turns round.
void Basis::turn_head_side(const Arc& arc, const Cycle& cycle) {
  ServerNode above{arc.server, arc.request, cycle.theta, arc.cost};
  Index parent = arc.server;
  for (std::size_t i = 0;; ++i) {
    const Index r = above.link;
    const RequestNode old = requests_[r];
    hang_request(r, parent, above.flow, above.cost);
    if (i == cycle.cut) return;
    parent = cycle.head()[i];
    above = servers_[parent];
    drop_kid(parent);
    hang_server(parent, r, old.flow, old.cost);
  }
}

void Basis::hang_server(Index server, Index link, Amount flow, Cost cost) {
  ServerNode& node = servers_[server];
  node.link = link;
  node.flow = flow;
  node.cost = cost;
  if (link != kSpare) node.next_kid = std::exchange(requests_[link].first_kid, server);
  set_up(server, requests_[link].parent);
}

void Basis::hang_request(Index request, Index parent, Amount flow, Cost cost) {
  RequestNode& node = requests_[request];
  node.parent = parent;
  node.flow = flow;
  node.cost = cost;
  for (Index s = node.first_kid; s != kNone; s = servers_[s].next_kid) set_up(s, parent);
}

void Basis::drop_kid(Index server) {
  if (servers_[server].link == kSpare) return;
  Index* slot = &requests_[servers_[server].link].first_kid;
  while (*slot != server) slot = &servers_[*slot].next_kid;
  *slot = servers_[server].next_kid;
}

void Basis::set_up(Index server, Index up) {
  const Index old = std::exchange(servers_[server].up, up);
  if (sets_) return;
  children_.detach(server, old);
  children_.attach(server, up);
}

/// After the turn. Walks that zones would have cut short count towards drawing them.
void Basis::shift_moved(const Arc& arc, const Cycle& cycle, Cost change) {
  constexpr std::size_t kShortWalk = 64;
  const auto shift = [prices = prices_.data(), change](Index s) {
    prices[s] += change;
    return true;
  };
  const auto shift_from = [&](Index server) {
    shift(server);
    const std::size_t visits = children_.for_each_below(server, shift);
    work_ += visits;
    zone_work_ += visits - std::min(visits, kShortWalk);
  };
  if (!cycle.leaves_head_side) return shift_from(arc.server);
  for (Index s = requests_[arc.request].first_kid; s != kNone; s = servers_[s].next_kid)
    shift_from(s);
}

std::vector<Route> Basis::routes() const {
  std::vector<Route> routes;
  routes.reserve(requests() + root_);
  for (Index r = 1; r < requests_.size(); ++r) {
    const RequestNode& node = requests_[r];
    const auto first = std::ssize(routes);
    if (node.parent != root_)
      routes.push_back({RequestId{r - 1}, ServerId{node.parent}, node.flow});
    if (node.first_kid == kNone) continue;
    for (Index s = node.first_kid; s != kNone; s = servers_[s].next_kid) {
      if (servers_[s].flow.positive()) {
        routes.push_back({RequestId{r - 1}, ServerId{s}, servers_[s].flow});
      }
    }
    std::sort(routes.begin() + first, routes.end(),
              [](const Route& a, const Route& b) { return a.server < b.server; });
  }
  return routes;
}

PriceHint Basis::hint() {
  const Cost* all = prices();
  PriceHint hint{{all, all + root_}};
  hint.ties.reserve(root_);
  for (const ServerNode& node : std::span{servers_}.first(root_))
    hint.ties.push_back({RequestId{node.link - 1}, node.up == root_ ? kRoot : ServerId{node.up}});
  return hint;
}

bool Basis::is_strongly_feasible_tree() const {
  for (Index s = 0; s < root_; ++s) {
    const ServerNode& node = servers_[s];
    Index above = s;
    for (Index steps = 0; steps < root_ && above != root_; ++steps) above = servers_[above].up;
    if (above != root_ || node.flow.negative() || node.up != requests_[node.link].parent ||
        reduced_cost({node.link, s, node.cost}) != Cost{}) {
      return false;
    }
  }
  return std::all_of(requests_.begin() + 1, requests_.end(),
                     [](const RequestNode& node) { return node.flow.positive(); });
}

}  // namespace dts
