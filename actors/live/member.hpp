// One node of the service, as a pure state machine: it forms a team with the peers that it can
// reach, and runs one epoch after another.
//
// A node follows the first peer that counts it into a team. Failing that it leads, and counts in
// each later peer that is free and that all its team can reach. So teams never overlap once views
// settle, and no capacity is promised twice. Changes wait for the epoch under way, and so cannot
// starve it. Only a change of team, or a lost link, cuts one short.
#pragma once

#include "actors/live/epoch.hpp"

namespace dts::live {

class Surroundings {
 public:
  virtual ~Surroundings() = default;
  virtual void send(NodeId peer, const Note& note) = 0;
  virtual void start_run(std::uint64_t epoch, RunSetup setup) = 0;
  virtual void stop_run() = 0;
  virtual Traffic traffic() = 0;

  /// Must be durable when it returns, so that epochs never go back.
  virtual void promise(std::uint64_t epoch) = 0;
  virtual void publish(std::shared_ptr<const LivePlan> plan) = 0;
  virtual double seconds() = 0;

  /// Asks for another call of `advance` soon, even if nothing happens.
  virtual void wake_soon() = 0;
};

class Member {
 public:
  /// `ledger` and `last_epoch` are what survived the last run of this node.
  Member(NodeConfig config, Ledger ledger, std::uint64_t last_epoch, Surroundings& surroundings);

  const NodeConfig& config() const { return config_; }
  const Ledger& ledger() const { return ledger_; }
  std::uint64_t promised() const { return promised_.number; }

  /// Replaces the ledger. Plans from the returned epoch on include it. `advance` must follow.
  std::uint64_t accept(Ledger ledger);

  /// Stops waiting for peers that have not shown up since the start.
  void lose_patience() { patient_ = false; }

  void on_up(NodeId peer);
  void on_down(NodeId peer);
  void on_note(NodeId peer, Note note);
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
    std::optional<Presence> heard;
    std::optional<Presence> told;
    std::vector<EpochStep> steps;  ///< Of one epoch, which may be one that we have not begun.
  };

  Presence look_around();
  bool is_linked(NodeId a, NodeId b) const;
  bool is_epoch_due(const Presence& own) const;
  bool is_still_forming(const Presence& own);
  void lead(const Team& team);
  void begin(EpochId id, const Team& team);
  void cut_short();
  bool take_step();
  void share(Phase phase, decltype(EpochStep::body) body);
  template <class Body>
  std::optional<std::vector<Body>> collect();

  NodeConfig config_;
  Ledger ledger_;
  Surroundings& surroundings_;
  std::vector<Peer> peers_;
  EpochId promised_;
  Team promised_team_;
  Team seen_team_;
  double seen_since_ = 0;
  bool stuck_ = true;
  bool has_changes_ = false;
  bool patient_ = true;
  std::optional<Epoch> epoch_;
  Phase phase_ = Phase::kReady;
  double began_ = 0;
  std::shared_ptr<const LivePlan> last_;
};

}  // namespace dts::live
