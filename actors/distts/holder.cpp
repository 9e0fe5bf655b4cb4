#include "actors/distts/holder.hpp"

#include <algorithm>

#include "model/errors.hpp"

namespace dts::dist_ts {

Holder::Holder(const Port& port, HolderSetup setup)
    : distinit::Holder(port, std::move(setup)), Walker(port), book_(port.network(), requests_) {}

void Holder::on_placed() {
  for (const Request& request : requests_) arcs_.push_back({kRoot, request.demand, kUnmetCost});
  for (const Tie& tie : ties_) {
    ParentArc& arc = arcs_[tie.request];
    if (tie.below) {
      arc.flow -= tie.amount;
      children_.push_back({tie.request, tie.server, std::nullopt});
    } else {
      arc = {tie.server, tie.amount, port_.network().cost(requests_[tie.request], tie.server)};
    }
  }
  ties_ = {};
  for (RequestId id{0}; id < arcs_.size(); ++id) {
    book_.add(id, arcs_[id].parent, arcs_[id].cost);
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
  const Cost cost =
      move->to == kRoot ? kUnmetCost : port_.network().cost(requests_[move->request], move->to);
  return EnteringArc{
      server_node(move->to), {port_.self().site, move->request}, cost, move->reduced};
}

void Holder::apply(const Change& change, Update rest) {
  const RequestId id = change.node.request;
  arcs_[id].flow = change.flow;
  if (change.parent.site != arcs_[id].parent) {
    hang(id, change.parent.site, change.cost);
    // The update counts as a `Varv`.
    if (!change.parent.is_root()) book_.believe(change.parent.site, rest.parent_hint);
  }
  std::erase_if(children_, [&](const Child& child) {
    return child.request == id && child.server == change.lost_child.site;
  });
  if (!change.gained_child.is_root()) {
    rest.parent_hint = hint_of(id);
    children_.push_back({id, change.gained_child.site, rest.parent_hint});
    post(change.gained_child.owner(), std::move(rest));
  }
  tell_children();
}

void Holder::hang(RequestId request, ServerId parent, Cost cost) {
  ParentArc& arc = arcs_[request];
  const bool was_short = unmet_requests_ > 0;
  unmet_requests_ += (parent == kRoot ? 1 : 0) - (arc.parent == kRoot ? 1 : 0);
  book_.remove(request, arc.parent);
  book_.add(request, parent, cost);
  arc.parent = parent;
  arc.cost = cost;
  if (port_.common().settings.stop_at_feasible && was_short != (unmet_requests_ > 0)) {
    port_.send(port_.common().coordinator(), Unmet{!was_short});
  }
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
