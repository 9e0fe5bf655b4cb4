#include "actors/distts/cycle.hpp"

#include <algorithm>

#include "model/errors.hpp"

namespace dts::dist_ts {
namespace {

using Side = std::vector<Step>;

Node above(const Side& side, Node end) { return side.empty() ? end : side.back().parent; }

bool has_both_ends(const Token& token) {
  return (token.head.is_root() || !token.head_side.empty()) &&
         (token.tail.is_root() || !token.tail_side.empty());
}

std::size_t position(const Side& side, Node node) {
  return std::find_if(side.begin(), side.end(), [&](const Step& s) { return s.node == node; }) -
         side.begin();
}

/// How much higher the price is at the side's end than `steps` nodes further up.
Cost climb(const Side& side, std::size_t steps) {
  Cost sum;
  for (const Step& step : std::span{side}.first(steps)) {
    sum += step.node.is_request() ? step.cost : -step.cost;
  }
  return sum;
}

Cost estimated_price(const Side& side) {
  return side.empty() ? Cost{} : side.back().hint.price + climb(side, side.size() - 1);
}

struct Leaving {
  Amount theta{INT64_MAX};
  bool on_head_side = false;
  std::size_t position = 0;
};

/// Flow falls on the parent arcs of the tail's servers and of the head's requests. Of several that
/// run dry, the head's nearest the apex leaves, or else the tail's nearest the tail. That is
/// Cunningham's rule: it keeps the tree strongly feasible, so degenerate pivots cannot cycle.
Leaving find_leaving_arc(const Token& token, Apex apex) {
  Leaving leaving;
  for (std::size_t i = 0; i < apex.tail_steps; ++i) {
    const Step& step = token.tail_side[i];
    if (!step.node.is_request() && step.flow < leaving.theta) leaving = {step.flow, false, i};
  }
  for (std::size_t i = 0; i < apex.head_steps; ++i) {
    const Step& step = token.head_side[i];
    if (step.node.is_request() && step.flow <= leaving.theta) leaving = {step.flow, true, i};
  }
  ensure(leaving.theta != Amount{INT64_MAX}, "flow falls on some arc of every cycle");
  return leaving;
}

/// The side's nodes with their new flows. The apex is one of them, if this side locked it.
std::vector<Change> push_flow(const Side& side, std::size_t steps, Amount to_requests,
                              std::vector<Node>& released) {
  std::vector<Change> changes;
  changes.reserve(side.size());
  for (std::size_t i = 0; i < side.size(); ++i) {
    const Step& step = side[i];
    const Amount change = i >= steps               ? Amount{}
                          : step.node.is_request() ? to_requests
                                                   : -to_requests;
    if (i <= steps) {
      changes.push_back({step.node, step.parent, step.flow + change, step.cost, {}, {}});
    } else {
      released.push_back(step.node);
    }
  }
  return changes;
}

}  // namespace

std::optional<Apex> find_apex(const Token& token) {
  if (!has_both_ends(token)) return std::nullopt;
  const Node above_head = above(token.head_side, token.head);
  const Node above_tail = above(token.tail_side, token.tail);
  const Apex apex{position(token.head_side, above_tail), position(token.tail_side, above_head)};
  const bool met =
      apex.head_steps < token.head_side.size() || apex.tail_steps < token.tail_side.size();
  if (met || (above_head.is_root() && above_tail.is_root())) return apex;
  return std::nullopt;
}

void choose_next(Token& token) {
  const Node above_head = above(token.head_side, token.head);
  const Node above_tail = above(token.tail_side, token.tail);
  if (above_head.is_root() || above_tail.is_root()) {
    token.next_on_head_side = above_tail.is_root();
  } else if (!has_both_ends(token)) {
    token.next_on_head_side = token.head_side.empty();
  } else {
    token.next_on_head_side =
        token.head_side.back().hint.depth >= token.tail_side.back().hint.depth;
  }
  token.next = token.next_on_head_side ? above_head : above_tail;
}

bool is_hopeless(const Token& token) {
  return has_both_ends(token) &&
         token.cost + estimated_price(token.tail_side) >= estimated_price(token.head_side);
}

Cost true_cost(const Token& token, Apex apex) {
  return token.cost + climb(token.tail_side, apex.tail_steps) -
         climb(token.head_side, apex.head_steps);
}

Pivot plan_pivot(const Token& token, Apex apex) {
  const Leaving leaving = find_leaving_arc(token, apex);
  Pivot pivot{leaving.theta, {}, {}, {}};
  auto stem = push_flow(token.head_side, apex.head_steps, -leaving.theta, pivot.released);
  auto rest = push_flow(token.tail_side, apex.tail_steps, leaving.theta, pivot.released);
  if (!leaving.on_head_side) std::swap(stem, rest);
  const Node other_end = leaving.on_head_side ? token.tail : token.head;
  const Change cut = stem[leaving.position];
  rest.insert(rest.end(), stem.begin() + leaving.position + 1, stem.end());

  for (std::size_t i = leaving.position + 1; i-- > 0;) {
    const Node gained = i < leaving.position ? stem[i + 1].node : Node{};
    if (i == 0) {
      pivot.chain.push_back({stem[0].node, other_end, leaving.theta, token.cost, gained, {}});
    } else {
      const Change& below = stem[i - 1];
      pivot.chain.push_back({stem[i].node, below.node, below.flow, below.cost, gained, below.node});
    }
  }
  for (Change& change : rest) {
    if (change.node == cut.parent) change.lost_child = cut.node;
    if (change.node == other_end) change.gained_child = stem[0].node;
    (change.node == other_end ? pivot.chain : pivot.others).push_back(change);
  }
  return pivot;
}

}  // namespace dts::dist_ts
