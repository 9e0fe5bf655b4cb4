#include "actors/distts/server.hpp"

#include <algorithm>

namespace dts::dist_ts {

Server::Server(const Port& port, const ServerSetup& setup)
    : distinit::Server(port, setup), Walker(port) {
  may_start_ = true;  // Its price is 0 until DistTS has begun, so it needs no `Start`.
}

void Server::on(Address from, Varu varu) {
  const Hint hint{varu.hint.price - cost_, varu.hint.depth + 1};
  if (parent_ == Node{from.site, varu.request} && hint != hint_) {
    hint_ = hint;
    tell_holders();
  }
  handled();
}

void Server::on(Address, ReducedCost reduced_cost) {
  arrive(std::move(reduced_cost.token));
  handled();
}

void Server::on(Address from, Children children) {
  listener(from.site).children += children.more;
  tell_holders();
  handled();
}

/// Only the server knows the flow to the request that it hangs from.
void Server::on(Address, Gather) {
  Routes routes = take_log();
  routes.holder = parent_.is_root() ? port_.self().site : parent_.site;
  if (!parent_.is_root()) routes.routes.push_back({parent_.request, port_.self().site, flow_});
  port_.send(port_.common().coordinator(), std::move(routes));
}

std::optional<EnteringArc> Server::pick() {
  if (!hint_.price.negative()) return std::nullopt;
  return EnteringArc{server_node(port_.self().site), Node{}, Cost{}, hint_.price};
}

bool Server::bounces(const Token& token) {
  if (token.next != token.tail || token.cost + hint_.price < token.head_side.at(0).hint.price) {
    return false;
  }
  listener(token.head.site).believes = hint_;
  post(token.head.owner(), Bounce{token.head.request, hint_});
  return true;
}

void Server::apply(const Change& change, Update rest, const std::optional<Riders>&) {
  const bool moved = change.parent != parent_;
  if (moved) hint_ = {rest.parent_hint.price - change.cost, rest.parent_hint.depth + 1};
  parent_ = change.parent;
  flow_ = change.flow;
  cost_ = change.cost;
  if (!change.lost_child.is_root()) --listener(change.lost_child.site).children;
  if (!change.gained_child.is_root()) {
    Listener& next = listener(change.gained_child.site);
    ++next.children;
    next.believes = rest.parent_hint = hint_;  // The update counts as a `Varv`.
    post(change.gained_child.owner(), std::move(rest));
  }
  if (moved) tell_holders();
}

/// DistInit is over everywhere by the time that any price moves.
void Server::adopt_granted_children() {
  for (const auto& [holder, children] : granted_children_) listeners_.push_back({holder, children});
  granted_children_.clear();
}

Server::Listener& Server::listener(ServerId holder) {
  adopt_granted_children();
  const auto at = std::partition_point(listeners_.begin(), listeners_.end(),
                                       [&](const Listener& l) { return l.holder < holder; });
  return at != listeners_.end() && at->holder == holder ? *at : *listeners_.insert(at, {holder});
}

void Server::tell_holders() {
  adopt_granted_children();
  const Hint bound{std::max(hint_.price, Cost{}), hint_.depth};
  for (Listener& listener : listeners_) {
    const bool exact = listener.children > 0;
    if (exact ? listener.believes == hint_ : listener.believes.price <= bound.price) continue;
    listener.believes = exact ? hint_ : bound;
    post(holder_at(listener.holder), Varv{listener.believes});
  }
}

}  // namespace dts::dist_ts
