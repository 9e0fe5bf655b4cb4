#include "actors/sim/simulated_cluster.hpp"

#include <utility>

#include "actors/protocol/codec.hpp"
#include "actors/sim/plain_actors.hpp"
#include "model/errors.hpp"

namespace dts::sim {

using live::NodeId;

/// One node: its member, the actors of its epoch, and what it keeps on disk.
class SimulatedCluster::Machine final : public live::Surroundings, public Host {
 public:
  Machine(SimulatedCluster& cluster, live::NodeConfig config)
      : cluster_(cluster), config_(std::move(config)) {}

  void boot() {
    known_connections.assign(config_.nodes, 0);
    member.emplace(config_, ledger, promised_, *this);
    transmit(config_.self, [](Machine& self) { self.member->lose_patience(); });
  }

  void halt() {
    stop_run();
    member.reset();
    plan.reset();
    early_.clear();
    waking_ = false;
    ++life;
  }

  void send(NodeId peer, const live::Note& note) override {
    transmit(peer, [bytes = encode(note), self = config_.self](Machine& to) {
      to.member->on_note(self, decode<live::Note>(bytes, *to.config_.instance.network));
    });
  }
  void start_run(std::uint64_t epoch, RunSetup setup) override {
    epoch_ = epoch;
    actors_.emplace(std::move(setup), *this);
    for (auto& [number, envelope] : std::exchange(early_, {})) receive(number, std::move(envelope));
  }
  void stop_run() override { actors_.reset(); }
  Traffic traffic() override { return actors_->traffic(); }
  void promise(std::uint64_t epoch) override { promised_ = epoch; }
  void publish(std::shared_ptr<const live::LivePlan> next) override {
    ensure(next->epoch.number > published_, "epochs never go back");
    published_ = next->epoch.number;
    plan = std::move(next);
  }
  double seconds() override { return cluster_.timeline_.now(); }

  void wake_soon() override {
    if (std::exchange(waking_, true)) return;
    transmit(config_.self, [](Machine& self) { self.waking_ = false; });
  }

  void post(Envelope&& envelope) override {
    const auto peer = static_cast<NodeId>(config_.node_of[envelope.to.site]);
    transmit(peer, [epoch = epoch_, envelope = std::move(envelope)](Machine& to) mutable {
      to.receive(epoch, std::move(envelope));
    });
  }
  std::int64_t now() const override { return 0; }
  void keep(ServerId holder, std::vector<Tie> ties) override {
    member->on_kept(epoch_, holder, ties);
  }
  void finish(Outcome outcome) override { member->on_finished(epoch_, std::move(outcome)); }

  std::optional<live::Member> member;
  live::Ledger ledger;
  std::shared_ptr<const live::LivePlan> plan;
  std::vector<std::uint64_t> known_connections;  ///< By peer. It learns of changes late.
  std::uint64_t life = 0;

 private:
  void transmit(NodeId peer, std::function<void(Machine&)> arrival) {
    const NodeId self = config_.self;
    const std::uint64_t on = peer == self ? life : known_connections[peer];
    cluster_.schedule(self, peer, [this, self, peer, on, arrival = std::move(arrival)] {
      if (peer == self ? on != life : on == 0 || on != cluster_.connection(self, peer)) return;
      Machine& to = *cluster_.machines_[peer];
      arrival(to);
      to.member->advance();
    });
  }

  void receive(std::uint64_t epoch, Envelope&& envelope) {
    if (epoch > epoch_) {
      early_.emplace_back(epoch, std::move(envelope));
    } else if (epoch == epoch_ && actors_) {
      actors_->deliver(std::move(envelope));
    }
  }

  SimulatedCluster& cluster_;
  live::NodeConfig config_;
  std::uint64_t promised_ = 0;
  std::uint64_t published_ = 0;
  std::uint64_t epoch_ = 0;
  bool waking_ = false;
  std::optional<PlainActors> actors_;
  std::vector<std::pair<std::uint64_t, Envelope>> early_;
};

SimulatedCluster::SimulatedCluster(const Draft& instance, const std::vector<std::size_t>& node_of,
                                   Protocol protocol, std::uint64_t seed)
    : timeline_(seed), random_(seed) {
  const std::size_t nodes = *std::max_element(node_of.begin(), node_of.end()) + 1;
  connections_.resize(nodes * nodes);
  for (NodeId node = 0; node < nodes; ++node) {
    live::NodeConfig config{instance, node_of, node, nodes, protocol};
    std::erase_if(config.instance.demands,
                  [&](const Demand& d) { return node_of[d.site] != node; });
    machines_.push_back(std::make_unique<Machine>(*this, std::move(config)));
  }
  for (NodeId node = 0; node < nodes; ++node) revive(node);
}

SimulatedCluster::~SimulatedCluster() = default;

std::uint64_t SimulatedCluster::submit(NodeId node, const live::Ledger& changes) {
  Machine& machine = *machines_[node];
  machine.ledger.merge(changes);
  const std::uint64_t epoch = machine.member.value().accept(machine.ledger);
  machine.member->advance();
  return epoch;
}

void SimulatedCluster::crash(NodeId node) {
  machines_[node]->halt();
  for (NodeId peer = 0; peer < machines_.size(); ++peer) update_link(node, peer);
}

void SimulatedCluster::revive(NodeId node) {
  machines_[node]->boot();
  for (NodeId peer = 0; peer < machines_.size(); ++peer) update_link(node, peer);
}

void SimulatedCluster::set_cut(NodeId a, NodeId b, bool cut) {
  if (cut) {
    cuts_.insert(std::minmax(a, b));
  } else {
    cuts_.erase(std::minmax(a, b));
  }
  update_link(a, b);
}

std::uint64_t& SimulatedCluster::connection(NodeId a, NodeId b) {
  return connections_[std::min(a, b) * machines_.size() + std::max(a, b)];
}

void SimulatedCluster::update_link(NodeId a, NodeId b) {
  const bool up = a != b && is_alive(a) && is_alive(b) && !cuts_.contains(std::minmax(a, b));
  if (up == (connection(a, b) != 0)) return;
  const std::uint64_t number = connection(a, b) = up ? ++last_connection_ : 0;
  for (const auto& ends : {std::pair{a, b}, std::pair{b, a}}) {
    Machine& to = *machines_[ends.second];
    schedule(ends.first, ends.second, [&to, peer = ends.first, number, life = to.life] {
      if (life != to.life || !to.member) return;
      const bool was_up = std::exchange(to.known_connections[peer], number) != 0;
      if (was_up) to.member->on_down(peer);
      if (number != 0) to.member->on_up(peer);
      to.member->advance();
    });
  }
}

void SimulatedCluster::schedule(NodeId from, NodeId to, std::function<void()> event) {
  timeline_.schedule(from * machines_.size() + to, chaotic_delay(random_), std::move(event));
}

bool SimulatedCluster::run(std::uint64_t events) {
  for (; events > 0 && !timeline_.empty(); --events) timeline_.pop()();
  return timeline_.empty();
}

bool SimulatedCluster::is_alive(NodeId node) const { return machines_[node]->member.has_value(); }

const live::Ledger& SimulatedCluster::ledger(NodeId node) const { return machines_[node]->ledger; }

std::shared_ptr<const live::LivePlan> SimulatedCluster::plan(NodeId node) const {
  return machines_[node]->plan;
}

}  // namespace dts::sim
