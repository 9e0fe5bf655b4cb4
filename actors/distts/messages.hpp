#pragma once

#include <vector>

#include "actors/distinit/messages.hpp"
#include "actors/protocol/port.hpp"

namespace dts {

/// A price and a depth. Both are hints: no flow changes on their word.
struct Hint {
  Cost price;
  std::uint32_t depth = 0;
  DISTTS_FIELDS(price, depth)

  bool operator==(const Hint&) const = default;
};

/// A server's price, to a holder.
struct Varv {
  Hint hint;
  DISTTS_MESSAGE(Varv, hint)
};

/// A request's price, to a server that hangs from it.
struct Varu {
  RequestId request;
  Hint hint;
  DISTTS_MESSAGE(Varu, request, hint)
};

/// The lesser wins a conflict. The serial number tells a starter's cycles apart, since locks of its
/// last one may still stand when its next one arrives.
struct Priority {
  Cost reduced;
  Address starter;
  std::uint64_t serial = 0;
  DISTTS_FIELDS(reduced, starter, serial)

  auto operator<=>(const Priority&) const = default;
};

/// A locked node and the arc to its parent.
struct Step {
  Node node;
  Node parent;
  Amount flow;
  Cost cost;
  Hint hint;
  Amount riders = {};  ///< A request's: the demand of those that can move along with it.
  DISTTS_FIELDS(node, parent, flow, cost, hint, riders)
};

struct Token {
  Priority priority;
  Node tail;  ///< The entering arc.
  Node head;
  Cost cost;
  std::vector<Step> head_side;  ///< Locked so far, from each end upwards.
  std::vector<Step> tail_side;
  Node next;  ///< The node that it is to lock now.
  bool next_on_head_side = false;
  std::int64_t began = 0;
  std::int64_t time = 0;
  DISTTS_FIELDS(priority, tail, head, cost, head_side, tail_side, next, next_on_head_side, began,
                time)
};

/// A token on its way to the entering arc's tail.
struct ReducedCost {
  Token token;
  DISTTS_MESSAGE(Reduced_cost, token)
};

/// A token that climbs the tree.
struct Cycle {
  Token token;
  DISTTS_MESSAGE(Cycle, token)
};

/// The tail's price makes the arc no longer negative. It unlocks the head, and counts as a `Varv`.
struct Bounce {
  RequestId request;
  Hint hint;
  DISTTS_MESSAGE(Bounce, request, hint)
};

/// What a pivot makes of one locked node. The root stands for "no child".
struct Change {
  Node node;
  Node parent;
  Amount flow;
  Cost cost;
  Node gained_child;
  Node lost_child;

  /// A request whose own flow does not outlast the pivot has its riders carry the rest. Its holder
  /// then corrects this change, and that of the server below, which is next in the chain.
  bool uses_riders = false;
  Amount carried = {};
  DISTTS_FIELDS(node, parent, flow, cost, gained_child, lost_child, uses_riders, carried)
};

/// The last change is the receiver's, and it passes on the rest with its own new price.
struct Update {
  std::vector<Change> chain;
  Hint parent_hint;
  std::int64_t time = 0;
  DISTTS_MESSAGE(Update, chain, parent_hint, time)
};

/// Riders have given a server its first children at this holder, or taken its last.
struct Children {
  std::int32_t more = 0;  ///< Than the server has counted.
  DISTTS_MESSAGE(Children, more)
};

/// Follows a token that is in a better one's way, and drops it if it finds it parked.
struct Cancel {
  Priority victim;
  Node node;
  DISTTS_MESSAGE(Cancel, victim, node)
};

/// Unlocks a node, unchanged.
struct Release {
  Node node;
  bool cancelled = false;  ///< The starter is to sleep until a `Wake`.
  DISTTS_MESSAGE(Release, node, cancelled)
};

/// The node where a cancelled token was parked is free.
DISTTS_SIGNAL(Wake);

DISTTS_SIGNAL(Start);
DISTTS_SIGNAL(Stop);
DISTTS_SIGNAL(Wave);

struct Echo {
  std::uint64_t sent = 0;
  std::uint64_t received = 0;
  DISTTS_MESSAGE(Echo, sent, received)
};

/// A holder's unmet demand has reached or left zero.
struct Unmet {
  bool any = false;
  DISTTS_MESSAGE(Unmet, any)
};

namespace dist_ts {
using Port =
    dts::Port<Varv, Varu, ReducedCost, Cycle, Bounce, Update, Children, Cancel, Release, Wake,
              Start, Stop, Wave, Echo, Unmet, Routes, Serve, Ack, Nack, Placed, Gather>;
}  // namespace dist_ts

}  // namespace dts
