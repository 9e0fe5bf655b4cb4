#include "model/solvers/basis.hpp"

#include <algorithm>
#include <utility>

namespace dts {

Basis::Basis(std::span<const Amount> capacities, std::size_t expected_requests)
    : root_(static_cast<Index>(capacities.size())),
      servers_(root_ + 1),
      families_(root_ + 1),
      prices_(root_ + 1),
      visited_(root_ + 1),
      queue_(root_ + 3) {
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
  for (Index s = 0; s < root_; ++s) attach(s, requests_[servers_[s].link].parent);
  std::vector<Index> order{root_};
  for (std::size_t i = 0; i < order.size(); ++i) {
    for (Index s = families_[order[i]].first; s != kNone; s = families_[s].next) {
      prices_[s] = price_of(servers_[s].link) - servers_[s].cost;
      order.push_back(s);
    }
  }
}

void Basis::pivot(const Arc& arc, Cost reduced) {
  find_cycle(arc);
  const Leaving leaving = find_leaving_arc();
  if (leaving.theta.positive()) {
    push_flow(leaving.theta);
    objective_ += effect_of(leaving.theta, reduced);
  }
  if (leaving.on_head_side) {
    turn_head_side(arc, leaving);
    for (Index s = requests_[arc.request].first_kid; s != kNone; s = servers_[s].next_kid) {
      shift_subtree(s, reduced);
    }
  } else {
    turn_tail_side(arc, leaving);
    shift_subtree(arc.server, -reduced);
  }
}

/// Climbs from both ends in turn, marking servers, until one end meets a mark. No depth is kept.
void Basis::find_cycle(const Arc& arc) {
  const std::uint64_t visit = ++visit_;
  const Index head = requests_[arc.request].parent;
  Index apex = arc.server;
  for (Index other = head; apex == kNone || visited_[apex] != visit; std::swap(apex, other)) {
    if (apex == kNone) continue;
    visited_[apex] = visit;
    apex = servers_[apex].up;
  }
  tail_servers_.clear();
  head_servers_.clear();
  head_requests_.assign(1, arc.request);
  for (Index s = arc.server; s != apex; s = servers_[s].up) tail_servers_.push_back(s);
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
  detach(server);
  attach(server, requests_[link].parent);
}

void Basis::hang_request(Index request, Index parent, Amount flow, Cost cost) {
  RequestNode& node = requests_[request];
  node.parent = parent;
  node.flow = flow;
  node.cost = cost;
  for (Index s = node.first_kid; s != kNone; s = servers_[s].next_kid) {
    detach(s);
    attach(s, parent);
  }
}

void Basis::drop_kid(Index server) {
  if (servers_[server].link == kSpare) return;
  Index* slot = &requests_[servers_[server].link].first_kid;
  while (*slot != server) slot = &servers_[*slot].next_kid;
  *slot = servers_[server].next_kid;
}

void Basis::attach(Index server, Index up) {
  const Index next = std::exchange(families_[up].first, server);
  families_[server].next = next;
  servers_[server].up = up;
  servers_[server].previous = kNone;
  if (next != kNone) servers_[next].previous = server;
}

void Basis::detach(Index server) {
  const ServerNode& node = servers_[server];
  const Index next = families_[server].next;
  (node.previous == kNone ? families_[node.up].first : families_[node.previous].next) = next;
  if (next != kNone) servers_[next].previous = node.previous;
}

/// The shape of the tree would defeat branch prediction, so the queue is filled without branches.
void Basis::shift_subtree(Index server, Cost change) {
  const Family* families = families_.data();
  Cost* prices = prices_.data();
  Index* end = queue_.data();
  prices[server] += change;
  *end = families[server].first;
  end += *end != kNone ? 1 : 0;
  for (const Index* at = queue_.data(); at != end; ++at) {
    const Family family = families[*at];
    prices[*at] += change;
    *end = family.first;
    end += family.first != kNone ? 1 : 0;
    *end = family.next;
    end += family.next != kNone ? 1 : 0;
  }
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
