// One node of the service: a member of the live protocol, run on a mesh in real time.
#pragma once

#include <mutex>

#include "actors/live/member.hpp"
#include "actors/runtime/links/mesh.hpp"
#include "apps/service/state/state.hpp"

namespace dts::service {

struct ServiceOptions {
  std::optional<Protocol> protocol;
  std::optional<std::filesystem::path> state;
  double join_timeout = 5;
  Notify notify;
};

class Service final : private live::Surroundings {
 public:
  Service(runtime::Mesh& mesh, runtime::Cluster cluster, Draft instance, ServiceOptions options);

  /// Plans until the flag is set. Throws if the state cannot be saved.
  void run(const std::atomic<bool>& stop);

  // The rest may be called from any thread.

  /// The last certified plan, or null before the first. It never waits for a solve.
  std::shared_ptr<const live::LivePlan> plan() const;

  /// Saves the changes, all or none. Plans from the returned epoch on include them.
  std::uint64_t submit(const live::Ledger& changes);

  const runtime::Cluster& cluster() const { return cluster_; }
  const Draft& instance() const { return member_->config().instance; }
  const std::vector<bool>& own_servers() const { return own_; }

 private:
  void send(live::NodeId peer, const live::Note& note) override;
  void start_run(std::uint64_t epoch, RunSetup setup) override {
    mesh_.start_run(epoch, std::move(setup), cluster_.addresses_by_site());
  }
  void stop_run() override { mesh_.stop_run(); }
  Traffic traffic() override { return mesh_.actors()->traffic(); }
  void promise(std::uint64_t epoch) override;
  void publish(std::shared_ptr<const live::LivePlan> plan) override;
  double seconds() override { return watch_.seconds(); }

  void wake_soon() override {}  // The event queue never lets `run` sleep for long.

  void handle(runtime::Event event);
  double own_amounts(const live::Ledger& ledger) const;

  runtime::Mesh& mesh_;
  runtime::Cluster cluster_;
  ServiceOptions options_;
  std::vector<bool> own_;
  double instance_demand_ = 0;
  std::optional<StateFolder> state_;
  Stopwatch watch_;

  std::mutex member_mutex_;
  std::optional<live::Member> member_;

  mutable std::mutex plan_mutex_;
  std::shared_ptr<const live::LivePlan> plan_;
};

}  // namespace dts::service
