// One node's work in one epoch: its problem, its warm start, and its part of the certificate.
#pragma once

#include "actors/live/node_state.hpp"
#include "actors/live/notes.hpp"
#include "actors/live/remainder.hpp"
#include "model/certificate.hpp"

namespace dts::live {

/// Each step takes the whole team's notes of the step before, in the team's order.
class Epoch {
 public:
  Epoch(NodeState& node, NodeId self, EpochId id, Team team);

  Ready ready(const Overrides& overrides, double now);
  Claims agree(const std::vector<Ready>& readies, double now);
  RunSetup set_up(const std::vector<Claims>& claims);

  void on_kept(ServerId holder, const std::vector<Tie>& ties);
  void on_finished(Outcome outcome) { outcome_ = std::move(outcome); }
  bool is_solved() const;
  Summary summarise(Traffic traffic);

  /// Throws unless this node's terms of the certificate are zero.
  void check(const std::vector<Summary>& summaries);
  LivePlan take_plan(double seconds);

 private:
  void build_problem(const std::vector<Ready>& readies, const std::vector<Hold>& holds);
  Absence absence_under(const std::vector<Hold>& holds);
  std::shared_ptr<Common> common_for(const std::vector<Ready>& readies) const;
  LivePlan fold_steps();
  SiteLoads site_loads(const std::vector<Route>& whole_routes) const;

  NodeState& node_;
  NodeId self_;
  Draft draft_;
  Decimal headroom_;
  std::optional<Problem> whole_;  ///< With headroom: the problem without its steps.
  std::vector<bool> present_;     ///< This and the next count each step as a server.
  std::vector<ServerId> own_sites_;
  std::vector<SiteId> site_of_;                   ///< By request of the whole problem.
  std::vector<std::vector<RequestId>> requests_;  ///< Of the remainder, by holder.
  std::optional<Remainder> remainder_;
  RunSetup setup_;
  std::size_t holders_kept_ = 0;
  std::optional<Outcome> outcome_;
  Audit audit_;
  LivePlan result_;  ///< Until the end, its problem is the remainder.
};

}  // namespace dts::live
