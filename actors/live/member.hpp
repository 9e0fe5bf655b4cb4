// A node under one version: it forms a team with the peers that it can reach and that share that
// version, and runs one epoch after another.
//
// A node follows the first peer that counts it into a team. Failing that it leads, and counts in
// each later peer that is free and that all its team can reach. So teams never overlap once views
// settle, and no capacity is promised twice. Changes wait for the epoch under way, and so cannot
// starve it. Only a change of team, or a lost link, cuts one short.
#pragma once

#include "actors/live/epoch.hpp"
#include "actors/live/surroundings.hpp"

namespace dts::live {

class Member {
 public:
  /// The node's version must list it, and must not change while the member lives.
  Member(NodeState& node, Surroundings& surroundings);

  /// A peer that is shunned stays linked, but is treated as out of reach.
  void shun(NodeId peer, bool shunned) { peers_[peer].shunned = shunned; }
  void expect_peers(bool expects) { expects_ = expects; }
  bool is_up(NodeId peer) const { return peers_[peer].up; }

  /// Whether the last plan is not the last word.
  bool is_pending() const { return epoch_ || stuck_ || has_changes(); }

  /// The size of its team, unless that is still forming.
  std::optional<std::size_t> settled_team();

  void on_up(NodeId peer);
  void on_down(NodeId peer);
  void on_note(NodeId peer, TeamNote note);
  void on_kept(std::uint64_t epoch, ServerId holder, const std::vector<Tie>& ties);
  void on_finished(std::uint64_t epoch, Outcome outcome);

  /// Gives up the epoch under way, after an error. The next starts cold.
  void abandon();

  /// Does all that can be done now. Call it after any of the above.
  void advance();

 private:
  enum class Phase { kReady, kClaims, kSolving, kSummary, kChecked };

  struct Peer {
    bool up = false;
    bool shunned = false;
    std::optional<Presence> heard;
    std::optional<Presence> told;
    std::vector<EpochStep> steps;  ///< Of one epoch, which may be one that we have not begun.
  };

  void send(NodeId peer, const TeamNote& note);
  bool has_changes() const;
  bool is_followed(const Presence& own) const;
  Presence look_around();
  bool is_linked(NodeId a, NodeId b) const;
  bool is_epoch_due(const Presence& own) const;
  bool is_still_forming(const Presence& own);
  void lead(const Team& team);
  void begin(EpochId id, const Team& team, const Overrides& overrides);
  Overrides promise(std::uint64_t epoch);
  void cut_short();
  bool take_step();
  void share(Phase phase, decltype(EpochStep::body) body);
  template <class Body>
  std::optional<std::vector<Body>> collect();

  NodeState& node_;
  Surroundings& surroundings_;
  NodeId self_;
  std::vector<Peer> peers_;
  EpochId promised_;
  Team promised_team_;
  Team seen_team_;
  double seen_since_ = 0;
  bool stuck_ = true;
  bool expects_ = false;
  std::optional<Epoch> epoch_;
  Phase phase_ = Phase::kReady;
  double began_ = 0;
};

}  // namespace dts::live
