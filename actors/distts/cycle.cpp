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

/// The steps of one side that lie below the apex.
struct Path {
  const Side& side;
  std::size_t steps;
  bool is_head;
  bool has_riders = true;

  /// Flow falls on the parent arcs of the tail's servers and of the head's requests.
  bool falls(std::size_t i) const { return side[i].node.is_request() == is_head; }

  /// The step of the request on this step's arc. There is none for the root or the apex.
  std::optional<std::size_t> hop_of(std::size_t i) const {
    const std::size_t hop = side[i].node.is_request() ? i : i + 1;
    return hop < steps ? std::optional{hop} : std::nullopt;
  }

  Amount falling_flow(std::size_t hop) const { return side[is_head ? hop : hop - 1].flow; }

  /// What a falling arc can give, with the riders of its request.
  Amount room(std::size_t i) const {
    const auto hop = hop_of(i);
    return side[i].flow + (hop && has_riders ? side[*hop].riders : Amount{});
  }

  /// The part of θ that passes through the arc itself.
  Amount own_part(std::size_t i, Amount theta) const {
    const auto hop = hop_of(i);
    return hop ? std::min(theta, falling_flow(*hop)) : theta;
  }
};

struct Leaving {
  Amount theta{INT64_MAX};
  bool on_head_side = false;
  std::size_t position = 0;
};

/// Of several arcs that run dry, the head's nearest the apex leaves, or else the tail's nearest the
/// tail. That is Cunningham's rule: it keeps the tree strongly feasible, so degenerate pivots
/// cannot cycle.
Leaving find_leaving_arc(const Path& head, const Path& tail) {
  Leaving leaving;
  for (std::size_t i = 0; i < tail.steps; ++i) {
    if (tail.falls(i) && tail.room(i) < leaving.theta) leaving = {tail.room(i), false, i};
  }
  for (std::size_t i = 0; i < head.steps; ++i) {
    if (head.falls(i) && head.room(i) <= leaving.theta) leaving = {head.room(i), true, i};
  }
  ensure(leaving.theta != Amount{INT64_MAX}, "flow falls on some arc of every cycle");
  return leaving;
}

/// The side's nodes with their new flows. The apex is one of them, if this side locked it.
std::vector<Change> push_flow(const Path& path, Amount theta, std::vector<Node>& released) {
  std::vector<Change> changes;
  changes.reserve(path.side.size());
  for (std::size_t i = 0; i < path.side.size(); ++i) {
    const Step& step = path.side[i];
    if (i > path.steps) {
      released.push_back(step.node);
      continue;
    }
    Change& change =
        changes.emplace_back(Change{step.node, step.parent, step.flow, step.cost, {}, {}});
    if (i == path.steps) continue;
    const Amount own = path.own_part(i, theta);
    change.flow += path.falls(i) ? -own : own;
    change.uses_riders = path.has_riders && step.riders.positive() && theta >= path.falling_flow(i);
    change.carried = change.uses_riders ? theta - own : Amount{};
  }
  return changes;
}

/// Each of the stem's nodes hangs from the one that was below it. The last comes first.
std::vector<Change> turn_round(std::span<const Change> stem, Change entering) {
  std::vector<Change> chain;
  for (std::size_t i = stem.size(); i-- > 0;) {
    const Change& below = i == 0 ? entering : stem[i - 1];
    const Node gained = i + 1 < stem.size() ? stem[i + 1].node : Node{};
    chain.push_back({stem[i].node, below.node, below.flow, below.cost, gained,
                     i == 0 ? Node{} : below.node, stem[i].uses_riders, stem[i].carried});
  }
  return chain;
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
  Path head{token.head_side, apex.head_steps, true};
  Path tail{token.tail_side, apex.tail_steps, false};
  Leaving leaving = find_leaving_arc(head, tail);
  if (!leaving.theta
           .positive()) {  // Riders would only swap places, which moves traffic for no gain.
    head.has_riders = tail.has_riders = false;
    leaving = find_leaving_arc(head, tail);
  }
  Pivot pivot{leaving.theta, {}, {}};
  auto stem = push_flow(head, leaving.theta, pivot.released);
  auto rest = push_flow(tail, leaving.theta, pivot.released);
  if (!leaving.on_head_side) std::swap(stem, rest);
  const Node other_end = leaving.on_head_side ? token.tail : token.head;
  const Change cut = stem[leaving.position];
  rest.insert(rest.end(), stem.begin() + leaving.position + 1, stem.end());
  const Amount entering = head.steps > 0 ? head.own_part(0, leaving.theta) : leaving.theta;
  pivot.chains.push_back(turn_round(std::span{stem}.first(leaving.position + 1),
                                    {other_end, {}, entering, token.cost, {}, {}}));

  for (Change& change : rest) {
    if (change.node == cut.parent) change.lost_child = cut.node;
    if (change.node == other_end) change.gained_child = stem[0].node;
    // A request that uses riders goes before the server below it, which was the last to be added.
    const bool leads = change.uses_riders && change.node != cut.parent;
    if (change.node != other_end && !leads) pivot.chains.emplace_back();
    pivot.chains.back().push_back(change);
  }
  return pivot;
}

}  // namespace dts::dist_ts
