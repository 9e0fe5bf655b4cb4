#include "actors/live/member.hpp"

#include <algorithm>

#include "actors/protocol/codec.hpp"
#include "model/errors.hpp"
#include "model/reserves.hpp"

namespace dts::live {
namespace {

bool contains(const std::vector<NodeId>& nodes, NodeId node) {
  return std::find(nodes.begin(), nodes.end(), node) != nodes.end();
}

}  // namespace

Member::Member(NodeState& node, Surroundings& surroundings)
    : node_(node),
      surroundings_(surroundings),
      self_(static_cast<NodeId>(node.version->roster.find(node.self).value())),
      peers_(node.version->roster.nodes.size()),
      promised_{node.promised, self_} {}

void Member::send(NodeId peer, const TeamNote& note) {
  surroundings_.send(node_.version->roster.nodes[peer], encode(Note{ForTeam{encode(note)}}));
}

bool Member::has_changes() const {
  return node_.has_changes || (peers_.size() > 1 && node_.holds.are_stale(surroundings_.seconds()));
}

std::optional<std::size_t> Member::settled_team() {
  const Presence own = look_around();
  if (own.leader != self_)
    return !stuck_ && promised_.leader == own.leader ? std::optional{promised_team_.size()}
                                                     : std::nullopt;
  if (node_.patient || is_still_forming(own) || !is_followed(own)) return std::nullopt;
  return own.team.size();
}

void Member::on_up(NodeId peer) { peers_[peer].up = true; }

void Member::on_down(NodeId peer) {
  peers_[peer] = {};
  if (contains(promised_team_, peer)) cut_short();
}

void Member::on_note(NodeId peer, TeamNote note) {
  Peer& from = peers_[peer];
  if (auto* presence = std::get_if<Presence>(&note)) {
    node_.patient &= presence->patient;
    from.heard = std::move(*presence);
  } else if (const auto* prepare = std::get_if<Prepare>(&note)) {
    const Team& team = prepare->team;
    ensure(contains(team, self_) && team.front() == peer && team.back() < peers_.size() &&
               std::is_sorted(team.begin(), team.end()),
           "a team is of known nodes, led by the first");
    if (prepare->number > promised_.number && !from.shunned)
      begin({prepare->number, peer}, team, promise(prepare->number));
  } else {
    auto& step = std::get<EpochStep>(note);
    if (!from.steps.empty() && from.steps.front().epoch != step.epoch) from.steps.clear();
    from.steps.push_back(std::move(step));
  }
}

void Member::on_kept(std::uint64_t epoch, ServerId holder, const std::vector<Tie>& ties) {
  if (epoch_ && epoch == promised_.number) epoch_->on_kept(holder, ties);
}

void Member::on_finished(std::uint64_t epoch, Outcome outcome) {
  if (epoch_ && epoch == promised_.number) epoch_->on_finished(std::move(outcome));
}

void Member::abandon() {
  cut_short();
  node_.last.reset();
}

void Member::cut_short() {
  surroundings_.stop_run();
  epoch_.reset();
  stuck_ = true;
}

void Member::advance() {
  while (epoch_ && take_step()) {
  }
  Presence own = look_around();
  if (!is_still_forming(own) && is_epoch_due(own)) {
    lead(own.team);
    return advance();
  }
  for (NodeId peer = 0; peer < peers_.size(); ++peer) {
    if (!peers_[peer].up || peers_[peer].told == own) continue;
    peers_[peer].told = own;
    send(peer, own);
  }
}

bool Member::is_linked(NodeId a, NodeId b) const {
  const auto reaches = [&](NodeId from, NodeId to) {
    return from == self_ ? peers_[to].up && !peers_[to].shunned
                         : contains(peers_[from].heard->reach, to);
  };
  return reaches(a, b) && reaches(b, a);
}

Presence Member::look_around() {
  const NodeId self = self_;
  Presence own{{}, self, {}, promised_, stuck_, has_changes(), false, expects_};
  for (NodeId node = 0; node < peers_.size(); ++node) {
    const Peer& peer = peers_[node];
    if (!peer.up || peer.shunned) continue;
    own.reach.push_back(node);
    if (node < own.leader && peer.heard && contains(peer.heard->team, self)) own.leader = node;
  }
  if (own.leader == self) {
    own.team = {self};
    for (NodeId node = self + 1; node < peers_.size(); ++node) {
      if (peers_[node].heard && peers_[node].heard->leader >= self &&
          std::all_of(own.team.begin(), own.team.end(),
                      [&](NodeId in) { return is_linked(in, node); })) {
        own.team.push_back(node);
      }
    }
  }
  own.patient = node_.patient &= own.team.size() < peers_.size();
  return own;
}

bool Member::is_followed(const Presence& own) const {
  return std::all_of(own.team.begin() + 1, own.team.end(),
                     [&](NodeId node) { return peers_[node].heard->leader == self_; });
}

bool Member::is_epoch_due(const Presence& own) const {
  if (own.team.empty() || node_.patient || !is_followed(own)) return false;
  bool broken = stuck_ || promised_team_ != own.team;
  bool changed = own.has_changes;
  for (const NodeId node : std::span{own.team}.subspan(1)) {
    const Presence& peer = *peers_[node].heard;
    if (peer.promised.number < promised_.number) continue;  // Our `Prepare` is on its way.
    broken |= peer.stuck || peer.promised != promised_;
    changed |= peer.has_changes;
  }
  return broken || (changed && !epoch_);
}

/// The links of a node that comes or goes do not all change at once. Meanwhile a team may reach
/// nodes outside itself, and a plan for it would leave out healthy servers. So such a team waits.
bool Member::is_still_forming(const Presence& own) {
  constexpr double kSecondsToSettle = 3;
  if (own.team != seen_team_) {
    seen_team_ = own.team;
    seen_since_ = surroundings_.seconds();
  }
  if (own.team == promised_team_ || surroundings_.seconds() >= seen_since_ + kSecondsToSettle)
    return false;
  const bool reaches_out = std::any_of(own.team.begin(), own.team.end(), [&](NodeId node) {
    const Presence& view = node == self_ ? own : *peers_[node].heard;
    return view.expects || view.reach.size() >= own.team.size();
  });
  if (reaches_out) surroundings_.wake_at(seen_since_ + kSecondsToSettle);
  return reaches_out;
}

void Member::lead(const Team& team) {
  std::uint64_t number = promised_.number;
  for (const Peer& peer : peers_) {
    if (peer.heard) number = std::max(number, peer.heard->promised.number);
  }
  const Overrides overrides = promise(++number);
  for (const NodeId node : std::span{team}.subspan(1)) send(node, Prepare{number, team});
  begin({number, self_}, team, overrides);
}

Overrides Member::promise(std::uint64_t epoch) {
  node_.promised = epoch;
  return surroundings_.promise(epoch);
}

void Member::begin(EpochId id, const Team& team, const Overrides& overrides) {
  cut_short();
  promised_ = id;
  promised_team_ = team;
  node_.patient = false;
  if (!std::all_of(team.begin(), team.end(), [&](NodeId n) { return n == self_ || peers_[n].up; }))
    return;
  began_ = surroundings_.seconds();
  epoch_.emplace(node_, self_, id, team);
  stuck_ = node_.has_changes = false;
  peers_[self_].steps.clear();
  share(Phase::kReady, epoch_->ready(overrides, began_));
}

void Member::share(Phase phase, decltype(EpochStep::body) body) {
  phase_ = phase;
  TeamNote note = EpochStep{promised_, std::move(body)};
  for (const NodeId node : promised_team_) {
    if (node != self_) send(node, note);
  }
  peers_[self_].steps.push_back(std::get<EpochStep>(std::move(note)));
}

/// The whole team's notes of one step, once all are here.
template <class Body>
std::optional<std::vector<Body>> Member::collect() {
  std::vector<Body*> found;
  for (const NodeId node : promised_team_) {
    auto& steps = peers_[node].steps;
    const auto step = std::find_if(steps.begin(), steps.end(), [&](const EpochStep& s) {
      return s.epoch == promised_ && std::holds_alternative<Body>(s.body);
    });
    if (step == steps.end()) return std::nullopt;
    found.push_back(&std::get<Body>(step->body));
  }
  std::vector<Body> bodies;
  bodies.reserve(found.size());
  for (Body* body : found) bodies.push_back(std::move(*body));
  return bodies;
}

bool Member::take_step() {
  const Phase before = phase_;
  if (phase_ == Phase::kReady) {
    if (const auto all = collect<Ready>())
      share(Phase::kClaims, epoch_->agree(*all, surroundings_.seconds()));
  } else if (phase_ == Phase::kClaims) {
    if (const auto all = collect<Claims>()) {
      phase_ = Phase::kSolving;
      const Roster& roster = node_.version->roster;
      surroundings_.start_run(
          promised_.number, epoch_->set_up(*all),
          {roster.nodes, for_each_layer(roster.node_of, node_.version->common.headroom)});
    }
  } else if (phase_ == Phase::kSolving) {
    if (epoch_->is_solved()) share(Phase::kSummary, epoch_->summarise(surroundings_.traffic()));
  } else if (phase_ == Phase::kSummary) {
    if (const auto all = collect<Summary>()) {
      surroundings_.stop_run();
      epoch_->check(*all);
      node_.checked = promised_.number;
      surroundings_.store(node_.memory(surroundings_.seconds()));
      share(Phase::kChecked, Checked{});
    }
  } else if (collect<Checked>()) {
    const auto plan =
        std::make_shared<const LivePlan>(epoch_->take_plan(surroundings_.seconds() - began_));
    node_.last = as_solved(plan);
    epoch_.reset();
    node_.own_loads.on_published(promised_.number);
    surroundings_.publish(plan);
  }
  return phase_ != before;
}

}  // namespace dts::live
