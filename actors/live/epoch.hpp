// One node's work in one epoch: its problem, its warm start, and its part of the certificate.
#pragma once

#include <map>

#include "actors/live/notes.hpp"
#include "model/certificate.hpp"
#include "model/plan.hpp"

namespace dts::live {

/// What a node is, for as long as it runs.
struct NodeConfig {
  Draft instance;  ///< With only this node's requests.
  std::vector<std::size_t> node_of;
  NodeId self = 0;
  std::size_t nodes = 1;
  std::optional<Protocol> protocol;  ///< None for `auto`.
};

/// Each step takes the whole team's notes of the step before, in the team's order.
class Epoch {
 public:
  Epoch(const NodeConfig& config, EpochId id, Team team, const Ledger& ledger,
        std::shared_ptr<const LivePlan> last);

  EpochId id() const { return result_.epoch; }
  const Team& team() const { return result_.team; }

  Ready ready() const;
  Claims agree(const std::vector<Ready>& readies);
  RunSetup set_up(const std::vector<Claims>& claims);

  void on_kept(ServerId holder, const std::vector<Tie>& ties);
  void on_finished(Outcome outcome) { outcome_ = std::move(outcome); }
  bool is_solved() const;
  Summary summarise(Traffic traffic);

  /// Throws unless this node's terms of the certificate are zero.
  void check(const std::vector<Summary>& summaries);
  LivePlan take_plan(double seconds);

 private:
  void carry_ties(bool same_basis, Claims& claims);

  const NodeConfig& config_;
  std::shared_ptr<const LivePlan> last_;
  Draft draft_;
  std::vector<ReplicaChange> replica_changes_;
  std::vector<ServerId> own_sites_;
  std::vector<std::vector<RequestId>> requests_;  ///< By holder.
  RunSetup setup_;
  std::size_t holders_kept_ = 0;
  std::optional<Outcome> outcome_;
  Audit audit_;
  LivePlan result_;
};

}  // namespace dts::live
