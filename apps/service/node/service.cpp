#include "apps/service/node/service.hpp"

#include <thread>

#include "actors/protocol/codec.hpp"
#include "model/errors.hpp"
#include "model/limits.hpp"

namespace dts::service {
namespace {

/// Without its state a node could go back on an epoch, so it must not go on.
class StateLost : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace

Service::Service(runtime::Mesh& mesh, runtime::Cluster cluster, Draft instance,
                 ServiceOptions options)
    : mesh_(mesh), cluster_(std::move(cluster)), options_(std::move(options)) {
  for (const std::size_t node : cluster_.node_of) own_.push_back(node == cluster_.self);
  runtime::keep_own_requests(instance, cluster_);
  make_problem(instance);  // Refuses now what every epoch would refuse.
  instance_demand_ = instance.demand_profile().sum;
  if (options_.state)
    state_.emplace(*options_.state, instance.catalog.servers, own_, options_.notify);
  member_.emplace(live::NodeConfig{std::move(instance), cluster_.node_of,
                                   static_cast<live::NodeId>(cluster_.self), cluster_.nodes.size(),
                                   options_.protocol},
                  state_ ? state_->ledger() : live::Ledger{}, state_ ? state_->epoch() : 0,
                  static_cast<live::Surroundings&>(*this));
}

void Service::run(const std::atomic<bool>& stop) {
  runtime::Identity identity = runtime::identity_of(instance(), cluster_);
  identity["command"] = "serve";
  identity["algorithm"] = options_.protocol ? name_of(*options_.protocol) : "auto";
  mesh_.set_peers(cluster_.nodes);
  mesh_.join(cluster_.nodes[cluster_.self].text(), identity);
  for (runtime::Event event; !stop; event = mesh_.events().pop()) {
    std::unique_lock lock{member_mutex_};
    try {
      if (watch_.seconds() > options_.join_timeout) member_->lose_patience();
      handle(std::move(event));
      member_->advance();
    } catch (const StateLost&) {
      throw;
    } catch (const std::exception& error) {
      options_.notify(fmt::format("epoch {} failed, and the last plan stays in force: {}",
                                  member_->promised(), error.what()));
      member_->abandon();
      lock.unlock();
      std::this_thread::sleep_for(std::chrono::seconds{1});
    }
  }
}

void Service::handle(runtime::Event event) {
  using namespace runtime;
  const auto id = [&](const std::string& peer) {
    return static_cast<live::NodeId>(cluster_.node_at(peer).value());
  };
  const auto name = [&](const std::string& peer) {
    return cluster_.describe(id(peer), instance().catalog);
  };
  std::visit(
      Overloaded{[](std::monostate) {},
                 [&](RunFinished& finished) {
                   member_->on_finished(finished.epoch, std::move(finished.outcome));
                 },
                 [&](RoutesKept& kept) { member_->on_kept(kept.epoch, kept.holder, kept.ties); },
                 [&](RunFailed& failed) {
                   if (failed.epoch == member_->promised()) fail("{}", failed.cause);
                 },
                 [&](PeerUp& up) {
                   options_.notify("linked to node " + name(up.peer));
                   member_->on_up(id(up.peer));
                 },
                 [&](PeerDown& down) {
                   options_.notify(fmt::format("lost node {}: {}", name(down.peer), down.cause));
                   member_->on_down(id(down.peer));
                 },
                 [&](PeerRefused& refused) {
                   options_.notify("warning: planning without a peer: " + refused.cause);
                 },
                 [&](LinkRefused& refused) { options_.notify("warning: " + refused.cause); },
                 [&](PeerNote& note) {
                   member_->on_note(id(note.peer),
                                    decode<live::Note>(note.bytes, *instance().network));
                 }},
      event);
}

std::uint64_t Service::submit(const live::Ledger& changes) {
  const std::lock_guard lock{member_mutex_};
  live::Ledger ledger = member_->ledger();
  ledger.merge(changes);
  // Each node keeps within its share of the limit, so that no team can pass it.
  const double limit =
      static_cast<double>(limits::kAmountUnits) / static_cast<double>(cluster_.nodes.size() + 1);
  const double sum = own_amounts(ledger);
  if (sum > limit && sum > own_amounts(member_->ledger())) {
    refuse("this node's capacities and demands could add up to {:.3g}, past the limit of {:.3g}",
           sum, limit);
  }
  if (state_) state_->save(ledger, member_->promised());
  mesh_.events().push({});
  return member_->accept(std::move(ledger));
}

/// At least their sum: a changed demand counts beside the one that it replaces.
double Service::own_amounts(const live::Ledger& ledger) const {
  double sum = instance_demand_;
  for (const auto& demand : ledger.demands) sum += demand.second.approximate();
  for (const ServerId server : cluster_.sites_of(cluster_.self)) {
    const auto changed = ledger.capacities.find(server);
    sum += (changed == ledger.capacities.end() ? instance().capacities[server] : changed->second)
               .approximate();
  }
  return sum;
}

void Service::send(live::NodeId peer, const live::Note& note) {
  mesh_.send_note(cluster_.nodes[peer].text(), encode(note));
}

void Service::promise(std::uint64_t epoch) {
  try {
    if (state_) state_->save(member_->ledger(), epoch);
  } catch (const std::runtime_error& error) {
    throw StateLost{error.what()};
  }
}

void Service::publish(std::shared_ptr<const live::LivePlan> plan) {
  if (!plan_ || plan_->team != plan->team) {
    options_.notify(fmt::format("epoch {}: planning with {} of {} node(s)", plan->epoch.number,
                                plan->team.size(), cluster_.nodes.size()));
  }
  if (!plan->warning.empty() && (!plan_ || plan_->warning != plan->warning))
    options_.notify(plan->warning);
  const std::lock_guard lock{plan_mutex_};
  plan_.swap(plan);
}

std::shared_ptr<const live::LivePlan> Service::plan() const {
  const std::lock_guard lock{plan_mutex_};
  return plan_;
}

}  // namespace dts::service
