// The messages that begin and end every algorithm.
#pragma once

#include <vector>

#include "actors/protocol/address.hpp"

namespace dts {

/// From the runtime to every actor. Messages from other actors may arrive before it.
DISTTS_SIGNAL(Boot);

/// From the runtime to the coordinator: stop soon, with a valid plan.
DISTTS_SIGNAL(Interrupt);

/// Asks for an actor's routes, and gives a holder those of its own that were decided elsewhere.
struct Gather {
  std::vector<Route> routes;
  DISTTS_MESSAGE(Gather, routes)
};

/// A pivot, as logged by the actor that decided it. Times are the port's, pushed later where
/// needed so that a pivot is always after those that it depends on.
struct PivotRecord {
  std::int64_t time = 0;
  std::int64_t began = 0;
  Objective change;
  DISTTS_FIELDS(time, began, change)
};

/// The answer to `Gather`, with routes of this holder's requests.
struct Routes {
  ServerId holder;
  std::vector<Route> routes;
  std::vector<PivotRecord> pivots;
  std::uint64_t cancelled_cycles = 0;
  std::uint64_t riders = 0;
  DISTTS_MESSAGE(Routes, holder, routes, pivots, cancelled_cycles, riders)
};

}  // namespace dts
