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
      visited_(root_ + 1) {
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
  });
  if (root_ > kMostServersForSets) return;
  SubtreeSets& sets = sets_.emplace(root_ + 1);
  std::for_each(order.rbegin(), order.rend(), [&](Index s) { sets.include(servers_[s].up, s); });
}

void Basis::pivot(const Arc& arc, Cost reduced) {
  find_cycle(arc);
  const Leaving leaving = find_leaving_arc();
  if (leaving.theta.positive()) {
    push_flow(leaving.theta);
    objective_ += effect_of(leaving.theta, reduced);
  }
  if (sets_) move_sets(*sets_, leaving);
  if (leaving.on_head_side) {
    turn_head_side(arc, leaving);
  } else {
    turn_tail_side(arc, leaving);
  }
  if (sets_) return sets_->shift_moved(prices_, leaving.on_head_side ? reduced : -reduced);
  if (!leaving.on_head_side) return shift_subtree(arc.server, -reduced);
  for (Index s = requests_[arc.request].first_kid; s != kNone; s = servers_[s].next_kid) {
    shift_subtree(s, reduced);
  }
}

/// Climbs from both ends in turn, marking servers, until one end meets a mark. No depth is kept.
Basis::Index Basis::find_apex(Index tail, Index head) {
  const std::uint64_t visit = ++visit_;
  Index apex = tail;
  for (Index other = head; apex == kNone || visited_[apex] != visit; std::swap(apex, other)) {
    if (apex == kNone) continue;
    visited_[apex] = visit;
    apex = servers_[apex].up;
  }
  return apex;
}

void Basis::find_cycle(const Arc& arc) {
  const Index head = requests_[arc.request].parent;
  tail_servers_.clear();
  head_servers_.clear();
  head_requests_.assign(1, arc.request);
  Index apex = arc.server;
  if (sets_) {
    for (; !sets_->holds(apex, head); apex = servers_[apex].up) tail_servers_.push_back(apex);
  } else {
    for (const Index end = find_apex(arc.server, head); apex != end; apex = servers_[apex].up)
      tail_servers_.push_back(apex);
  }
  for (Index s = head; s != apex; s = servers_[s].up) {
    head_servers_.push_back(s);
    head_requests_.push_back(servers_[s].link);
  }
  // The two sides may meet in a request just below that server. Its parent arc is then not in the
  // cycle, and the root as a link has none.
  tail_links_ = tail_servers_.size();
  const Index top = tail_links_ == 0 ? kSpare : servers_[tail_servers_.back()].link;
  if (tail_links_ > 0 && (top == kSpare || top == head_requests_.back())) --tail_links_;
  if (head_requests_.back() == kSpare || head_requests_.back() == top) head_requests_.pop_back();
}

/// Flow falls on the parent arcs of the tail's servers and of the head's requests. Of several that
/// run dry, the one to leave is the last that a walk from the apex, through the entering arc and
/// back, would meet. That is Cunningham's rule: it keeps the tree strongly feasible, so that
/// degenerate pivots cannot cycle.
Basis::Leaving Basis::find_leaving_arc() const {
  Leaving leaving;
  for (std::size_t i = 0; i < tail_servers_.size(); ++i) {
    const Amount flow = servers_[tail_servers_[i]].flow;
    if (flow < leaving.theta) leaving = {flow, false, i};
  }
  for (std::size_t i = 0; i < head_requests_.size(); ++i) {
    const Amount flow = requests_[head_requests_[i]].flow;
    if (flow <= leaving.theta) leaving = {flow, true, i};
  }
  return leaving;
}

void Basis::push_flow(Amount theta) {
  for (const Index s : tail_servers_) servers_[s].flow -= theta;
  for (std::size_t i = 0; i < tail_links_; ++i) {
    requests_[servers_[tail_servers_[i]].link].flow += theta;
  }
  for (const Index s : head_servers_) servers_[s].flow += theta;
  for (const Index r : head_requests_) requests_[r].flow -= theta;
}

/// Before the turn. All that hangs below the leaving arc moves: the servers above that arc lose it,
/// and those on the other side of the cycle gain it. A server on the path that turns round will
/// hold all of it but what hung from the request below, which is about to be its link.
void Basis::move_sets(SubtreeSets& sets, const Leaving& leaving) {
  using Block = SubtreeSets::Block;
  const std::size_t cut = leaving.position;
  for (std::size_t slice = 0; slice < sets.slices(); ++slice) {
    Block* below = sets.slice(slice);
    const auto below_request = [&](Index request) {
      Block all;
      for (Index s = requests_[request].first_kid; s != kNone; s = servers_[s].next_kid)
        all ^= below[s];
      return all;
    };
    const Block moved =
        leaving.on_head_side ? below_request(head_requests_[cut]) : below[tail_servers_[cut]];
    sets.set_moved(slice, moved);
    if (moved.empty()) continue;
    std::span<const Index> tail = tail_servers_;
    std::span<const Index> head = head_servers_;
    if (leaving.on_head_side) {
      for (std::size_t i = cut; i-- > 0;) below[head[i]] = moved ^ below_request(head_requests_[i]);
      head = head.subspan(cut);
    } else {
      for (std::size_t i = cut; i > 0; --i)
        below[tail[i]] = moved ^ below_request(servers_[tail[i - 1]].link);
      below[tail[0]] = moved;
      tail = tail.subspan(cut + 1);
    }
    for (const Index s : tail) below[s] ^= moved;
    for (const Index s : head) below[s] ^= moved;
  }
}

/// The tail hangs from the head, and each arc from there up to the leaving one turns round.
void Basis::turn_tail_side(const Arc& arc, const Leaving& leaving) {
  RequestNode above{arc.request, kNone, arc.cost, leaving.theta};
  Index link = arc.request;
  for (std::size_t i = 0;; ++i) {
    const Index s = tail_servers_[i];
    const ServerNode old = servers_[s];
    drop_kid(s);
    hang_server(s, link, above.flow, above.cost);
    if (i == leaving.position) return;
    link = old.link;
    above = requests_[link];
    hang_request(link, s, old.flow, old.cost);
  }
}

/// The head hangs from the tail, and each arc from there up to the leaving one turns round.
void Basis::turn_head_side(const Arc& arc, const Leaving& leaving) {
  for (std::size_t i = 0; i < leaving.position; ++i) drop_kid(head_servers_[i]);
  Index parent = arc.server;
  Amount flow = leaving.theta;
  Cost cost = arc.cost;
  for (std::size_t i = 0;; ++i) {
    const Index r = head_requests_[i];
    const RequestNode old = requests_[r];
    hang_request(r, parent, flow, cost);
    if (i == leaving.position) return;
    parent = head_servers_[i];
    flow = servers_[parent].flow;
    cost = servers_[parent].cost;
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

void Basis::shift_subtree(Index server, Cost change) {
  prices_[server] += change;
  children_.for_each_below(server,
                           [prices = prices_.data(), change](Index s) { prices[s] += change; });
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
