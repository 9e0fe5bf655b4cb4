// The arithmetic of a token: where it goes next, and what pivot it makes. No actor's state is here.
#pragma once

#include <optional>

#include "actors/distts/messages.hpp"

namespace dts::dist_ts {

/// How many steps of each side lie below the apex.
struct Apex {
  std::size_t head_steps = 0;
  std::size_t tail_steps = 0;
};

/// Found once a side leads to a node that the other has locked, or both reach the root.
std::optional<Apex> find_apex(const Token& token);

/// Sets `next`: first the head, then the tail, then the parent of whichever side seems deeper.
void choose_next(Token& token);

/// Whether the prices of the highest locked nodes already say that the cycle saves nothing.
bool is_hopeless(const Token& token);

/// The cost of a unit round the cycle, from the locked arcs alone.
Cost true_cost(const Token& token, Apex apex);

struct Pivot {
  Amount theta;
  /// Each is an `Update`, so it is reversed. The first has the stem, which turns round, after the
  /// entering arc's other end.
  std::vector<std::vector<Change>> chains;
  std::vector<Node> released;  ///< Locked above the apex, because a hint was stale.
};

Pivot plan_pivot(const Token& token, Apex apex);

}  // namespace dts::dist_ts
