// What the nodes of the service tell each other, outside the algorithm.
#pragma once

#include <variant>

#include "actors/live/ledger.hpp"
#include "actors/live/live_plan.hpp"
#include "actors/registry/outbox.hpp"

namespace dts::live {

/// A node's view, sent to all its peers whenever it changes.
struct Presence {
  std::vector<NodeId> reach;
  NodeId leader = 0;
  Team team;  ///< Empty unless it leads.
  EpochId promised;
  bool stuck = false;  ///< The promised epoch cannot finish here.
  bool has_changes = false;
  bool patient = false;  ///< It has just started, and waits for the whole cluster.
  DISTTS_MESSAGE(Presence, reach, leader, team, promised, stuck, has_changes, patient)

  bool operator==(const Presence&) const = default;
};

struct Prepare {
  std::uint64_t number = 0;
  Team team;
  DISTTS_MESSAGE(Prepare, number, team)
};

// An epoch has four steps. In each, every node of the team writes to every other.

struct Capacity {
  ServerId server;
  std::string amount;
  DISTTS_FIELDS(server, amount)
};

/// 1. What the others need in order to build the same network at the same scale.
struct Ready {
  NumberProfile demands;
  std::uint64_t requests = 0;
  std::vector<Capacity> capacities;
  std::vector<ReplicaChange> replicas;
  EpochId last_plan;
  std::vector<Cost> last_prices;
  DISTTS_MESSAGE(Ready, demands, requests, capacities, replicas, last_plan, last_prices)
};

/// 2. By server, how many ties of the last plan this node's holders will claim. Then actors run.
struct Claims {
  std::vector<std::uint32_t> children;
  std::vector<std::uint32_t> parents;
  DISTTS_MESSAGE(Claims, children, parents)
};

/// 3. What this node's routes mean for the servers. It names no request.
struct Summary {
  std::vector<PriceBound> bounds;
  std::vector<Amount> loads;
  Traffic traffic;
  std::uint64_t pivots = 0;  ///< This and the next two are the leader's to tell.
  std::uint64_t cancelled_cycles = 0;
  std::uint64_t rounds = 0;
  DISTTS_MESSAGE(Summary, bounds, loads, traffic, pivots, cancelled_cycles, rounds)
};

/// 4. This node's part of the certificate holds.
DISTTS_SIGNAL(Checked);

struct EpochStep {
  EpochId epoch;
  std::variant<Ready, Claims, Summary, Checked> body;
  DISTTS_MESSAGE(EpochStep, epoch, body)
};

using Note = std::variant<Presence, Prepare, EpochStep>;

}  // namespace dts::live
