// The nodes of the service in virtual time, with chaotic delays, crashes and cut links.
#pragma once

#include <set>

#include "actors/live/member.hpp"
#include "actors/sim/timeline.hpp"

namespace dts::sim {

class SimulatedCluster {
 public:
  /// All nodes start at once, with every link up.
  SimulatedCluster(const Draft& instance, const std::vector<std::size_t>& node_of,
                   Protocol protocol, std::uint64_t seed);
  ~SimulatedCluster();

  /// Returns the first epoch that includes the changes. They survive a crash, as with `--state`.
  std::uint64_t submit(live::NodeId node, const live::Ledger& changes);
  void crash(live::NodeId node);
  void revive(live::NodeId node);
  void set_cut(live::NodeId a, live::NodeId b, bool cut);

  /// Handles up to so many events, and says whether all is quiet.
  bool run(std::uint64_t events);

  bool is_alive(live::NodeId node) const;
  const live::Ledger& ledger(live::NodeId node) const;

  /// Null until the node has a plan, and again after a crash.
  std::shared_ptr<const live::LivePlan> plan(live::NodeId node) const;

 private:
  class Machine;

  /// Each connection of a pair of nodes has its own number. What is sent on an old one is lost.
  std::uint64_t& connection(live::NodeId a, live::NodeId b);
  void update_link(live::NodeId a, live::NodeId b);
  void schedule(live::NodeId from, live::NodeId to, std::function<void()> event);

  Timeline<std::function<void()>> timeline_;
  Random random_;
  std::vector<std::unique_ptr<Machine>> machines_;
  std::vector<std::uint64_t> connections_;
  std::uint64_t last_connection_ = 0;
  std::set<std::pair<live::NodeId, live::NodeId>> cuts_;
};

}  // namespace dts::sim
