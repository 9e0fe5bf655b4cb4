#include "actors/distts/holder.hpp"

#include <algorithm>
#include <utility>

#include "model/errors.hpp"

namespace dts::dist_ts {

Holder::Holder(const Port& port, HolderSetup setup)
    : distinit::Holder(port, std::move(setup)),
      Walker(port),
      book_(port.network(), requests_, port.common().settings.riders) {}

void Holder::on_placed() {
  for (const Request& request : requests_) arcs_.push_back({kRoot, request.demand, kUnmetCost});
  for (const Tie& tie : ties_) {
    ParentArc& arc = arcs_[tie.request];
    if (tie.below) {
      arc.flow -= tie.amount;
      children_.push_back({tie.request, tie.server, std::nullopt});
    } else {
      arc = {tie.server, tie.amount,
             port_.network().known_cost(requests_[tie.request], tie.server)};
    }
  }
  ties_ = {};
  for (RequestId id{0}; id < arcs_.size(); ++id) {
    book_.add(id, arcs_[id].parent, arcs_[id].cost, is_leaf(id));
    ++counted_[arcs_[id].parent];
    unmet_requests_ += arcs_[id].parent == kRoot ? 1 : 0;
  }
}

/// Every request tells its children its price, changed or not: they have never heard it.
void Holder::on(Address from, Start start) {
  tell_children();
  Walker::on(from, start);
}

void Holder::on(Address from, Varv varv) {
  book_.believe(from.site, varv.hint);
  tell_children();
  handled();
}

void Holder::on(Address from, Bounce bounce) {
  book_.believe(from.site, bounce.hint);
  tell_children();
  unlock({port_.self().site, bounce.request});
  handled();
}

void Holder::on(Address, Gather gather) {
  std::vector<Tie> ties;
  for (RequestId id{0}; id < arcs_.size(); ++id) {
    if (arcs_[id].parent != kRoot) ties.push_back({id, arcs_[id].parent, arcs_[id].flow, false});
  }
  for (const Route& route : gather.routes) {
    ensure(route.request < arcs_.size(), "a gathered route is of a known request");
    ties.push_back({route.request, route.server, route.amount, true});
  }
  port_.hand_in(std::move(ties), take_log());
}

Step Holder::describe(Node node) const {
  const ParentArc& arc = arcs_.at(node.request);
  return {node, server_node(arc.parent), arc.flow, arc.cost, hint_of(node.request)};
}

Hint Holder::hint_of(RequestId request) const {
  const Hint parent = book_.hint(arcs_[request].parent);
  return {parent.price + arcs_[request].cost, parent.depth + 1};
}

Cost Holder::believed_price(Node node) const {
  return (node.is_request() ? hint_of(node.request) : book_.hint(node.site)).price;
}

std::optional<EnteringArc> Holder::pick() {
  const auto move = book_.best();
  if (!move) return std::nullopt;
  return EnteringArc{server_node(move->to),
                     {port_.self().site, move->request},
                     cost_at(move->request, move->to),
                     move->reduced};
}

Cost Holder::cost_at(RequestId request, ServerId server) const {
  return server == kRoot ? kUnmetCost : port_.network().known_cost(requests_[request], server);
}

bool Holder::is_leaf(RequestId request) const {
  return std::ranges::find(children_, request, &Child::request) == children_.end();
}

/// In the middle of a pivot, two requests may both list the server.
Holder::Child& Holder::child_of(RequestId request, ServerId server) {
  const auto child = std::ranges::find_if(
      children_, [&](const Child& one) { return one.request == request && one.server == server; });
  ensure(child != children_.end(), "an update goes on to a child");
  return *child;
}

/// On the head's side a request's flow would move from its parent to the node that the token came
/// from, and on the tail's side the other way.
std::optional<Riders> Holder::riders_for(const Token& token) {
  if (!port_.common().settings.riders) return std::nullopt;
  const RequestId id = token.next.request;
  const ParentArc& arc = arcs_.at(id);
  const auto& side = token.next_on_head_side ? token.head_side : token.tail_side;
  const ServerId other = side.empty() ? token.tail.site : side.back().node.site;
  const Cost gap = (side.empty() ? token.cost : side.back().cost) - arc.cost;
  Riders riders = token.next_on_head_side ? book_.riders(arc.parent, other, gap)
                                          : book_.riders(other, arc.parent, -gap);
  if (!is_leaf(id)) return riders.total.positive() ? std::optional{riders} : std::nullopt;
  if (riders.total.positive()) riders.total -= arc.flow;  // It is one of them itself.
  return riders;
}

void Holder::apply(const Change& change, Update rest, const std::optional<Riders>& riders) {
  const RequestId id = change.node.request;
  const ServerId old_parent = arcs_[id].parent;
  const bool was_short = unmet_requests_ > 0;
  const bool was_leaf = is_leaf(id);
  std::erase_if(children_, [&](const Child& child) {
    return child.request == id && child.server == change.lost_child.site;
  });
  if (!change.gained_child.is_root())
    children_.push_back({id, change.gained_child.site, std::nullopt});
  arcs_[id].flow = change.flow;
  if (change.parent.site != old_parent || was_leaf != is_leaf(id))
    hang(id, change.parent.site, change.flow);
  if (change.parent.site != old_parent) {
    --counted_[old_parent];
    ++counted_[change.parent.site];
    // The update counts as a `Varv`.
    if (!change.parent.is_root()) book_.believe(change.parent.site, rest.parent_hint);
  }
  moved_.clear();
  Change* below = rest.chain.empty() ? nullptr : &rest.chain.back();
  if (change.uses_riders) move_riders(id, riders.value(), change.carried, below);
  if (below != nullptr) {
    Child& child = child_of(below->parent.request, below->node.site);
    if (!change.gained_child.is_root() || child.request != id)
      child.told = rest.parent_hint = hint_of(child.request);
    post(server_at(child.server), std::move(rest));
  }
  tell_children();
  tell_count(old_parent);
  tell_count(change.parent.site);
  if (riders) {
    tell_count(riders->from);
    tell_count(riders->to);
  }
  if (port_.common().settings.stop_at_feasible && was_short != (unmet_requests_ > 0)) {
    port_.send(port_.common().coordinator(), Unmet{!was_short});
  }
}

/// The request has moved all that it could. Riders move whole, so the last may carry too much, and
/// the request moves that much back. If it is too small for that, the last rider is split instead,
/// and takes its place between the two servers. Either way a parent arc keeps positive flow.
void Holder::move_riders(RequestId request, const Riders& riders, Amount carried, Change* below) {
  const bool parent_falls = arcs_[request].parent == riders.from;
  book_.list(riders, carried + Amount{parent_falls ? 1 : 0}, moved_);
  log_.riders += moved_.size();
  Amount surplus = -carried;
  for (const RequestId rider : moved_) surplus += arcs_[rider].flow;
  ensure(below != nullptr || (!parent_falls && surplus == Amount{}),
         "the leaving arc's riders all move");
  const Amount own = parent_falls ? below->flow : arcs_[request].flow;
  const bool splits_rider = parent_falls ? surplus > own : surplus >= own;
  for (const RequestId rider : std::span{moved_}.first(moved_.size() - (splits_rider ? 1 : 0)))
    hang(rider, riders.to, arcs_[rider].flow);
  if (below == nullptr) return;
  if (!splits_rider) {
    arcs_[request].flow = parent_falls ? surplus : own - surplus;
    below->flow = parent_falls ? own - surplus : surplus;
    return;
  }
  const RequestId link = moved_.back();
  const Amount taken = arcs_[link].flow - surplus;
  child_of(request, below->node.site) = {link, below->node.site, std::nullopt};
  below->parent.request = link;
  below->flow = parent_falls ? taken : surplus;
  below->cost = cost_at(link, below->node.site);
  hang(link, arcs_[request].parent, parent_falls ? surplus : taken);
  hang(request, riders.to, own);
}

void Holder::hang(RequestId request, ServerId parent, Amount flow) {
  ParentArc& arc = arcs_[request];
  unmet_requests_ += (parent == kRoot ? 1 : 0) - (arc.parent == kRoot ? 1 : 0);
  book_.remove(request, arc.parent);
  arc = {parent, flow, cost_at(request, parent)};
  book_.add(request, parent, arc.cost, is_leaf(request));
}

/// A server only needs to know whether it has children here, so most riders come and go untold.
void Holder::tell_count(ServerId server) {
  if (server == kRoot) return;
  const auto count = static_cast<std::int32_t>(book_.count(server));
  std::int32_t& counted = counted_[server];
  if ((counted > 0) != (count > 0))
    post(server_at(server), Children{count - std::exchange(counted, count)});
}

void Holder::tell_children() {
  for (Child& child : children_) {
    const Hint hint = hint_of(child.request);
    if (child.told == hint) continue;
    child.told = hint;
    post(server_at(child.server), Varu{child.request, hint});
  }
}

}  // namespace dts::dist_ts
