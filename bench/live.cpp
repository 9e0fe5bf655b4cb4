// The service: what a warm start saves.
#include <cmath>
#include <thread>

#include "apps/service/node/service.hpp"
#include "bench/studies.hpp"
#include "model/errors.hpp"
#include "model/generator.hpp"
#include "model/random.hpp"

namespace dts::bench {
namespace {

using PlanPtr = std::shared_ptr<const live::LivePlan>;

/// A service of one node on its own thread.
class RunningService {
 public:
  RunningService(const Draft& instance, Protocol protocol)
      : service(mesh_,
                {live::make_files(
                    instance,
                    {{service::kLoneNode}, std::vector<std::size_t>(instance.capacities.size())},
                    {protocol}, service::kLoneNode)},
                {.notify = [](const std::string&) {}}),
        thread_([this] { service.run(stop_); }) {}
  RunningService(const RunningService&) = delete;
  RunningService& operator=(const RunningService&) = delete;
  ~RunningService() { stop_ = true; }

  PlanPtr await(std::uint64_t epoch) const {
    while (!service.view()->plan || service.view()->plan->epoch.number < epoch)
      std::this_thread::sleep_for(std::chrono::milliseconds{1});
    return service.view()->plan;
  }

 private:
  runtime::Mesh mesh_{{}};
  std::atomic<bool> stop_ = false;

 public:
  service::Service service;

 private:
  std::jthread thread_;
};

/// Changes each of a share of the requests by up to this part of itself, up or down.
std::vector<live::Change> draw_changes(const Problem& problem, double share, double size,
                                       Random& random) {
  std::vector<live::Change> changes;
  for (RequestId r{0}; r < problem.requests.size(); ++r) {
    if (!random.chance(share)) continue;
    const double demand = static_cast<double>(problem.requests[r].demand.units) *
                          (1 + size * (2 * random.fraction() - 1));
    changes.push_back(
        {{live::ChangeKind::kDemand, problem.site_name(r), problem.content_name(r)},
         make_decimal(std::max(1LL, std::llround(demand)), problem.amount_scale.places)});
  }
  return changes;
}

/// The share of traffic that went on in both plans, and changed its server.
double moved_share(const live::LivePlan& before, const live::LivePlan& after) {
  std::map<std::pair<RequestId, ServerId>, Amount> old;
  std::vector<Amount> served(before.problem.requests.size());
  std::vector<Amount> still_served(served.size());
  for (const Route& route : before.plan.routes)
    served[route.request] += old[{route.request, route.server}] = route.amount;
  Amount moved;
  for (const Route& route : after.plan.routes) {
    still_served.at(route.request) += route.amount;
    moved -= std::min(route.amount, old[{route.request, route.server}]);
  }
  for (std::size_t r = 0; r < served.size(); ++r) moved += std::min(served[r], still_served[r]);
  return static_cast<double>(moved.units) / static_cast<double>(after.problem.total_demand());
}

void measure_warm_starts(const Problem& problem, Protocol protocol, const char* what, double share,
                         double size) {
  constexpr int kRounds = 10;
  Random random{1};
  RunningService warm{make_draft(problem), protocol};
  double warm_pivots = 0;
  double cold_pivots = 0;
  double worst = 0;
  double moved = 0;
  double seconds = 0;
  for (int round = 0; round < kRounds; ++round) {
    const PlanPtr before = warm.await(1);
    const PlanPtr after =
        warm.await(warm.service.submit(draw_changes(before->problem, share, size, random)));
    const PlanPtr cold = RunningService{make_draft(after->problem), protocol}.await(1);
    if (cold->plan.objective != after->plan.objective) fail("a warm and a cold start differ");
    const auto pivots = [](const PlanPtr& live) {
      return static_cast<double>(live->plan.stats.pivots);
    };
    warm_pivots += pivots(after) / kRounds;
    cold_pivots += pivots(cold) / kRounds;
    worst = std::max(worst, pivots(after) / pivots(cold));
    moved += moved_share(*before, *after) / kRounds;
    seconds += after->plan.stats.seconds / kRounds;
  }
  fmt::print("| {} | {} | {:.0f} | {:.0f} | {:.1f}% | {:.1f}% | {:.2f}% | {:.0f} |\n",
             name_of(protocol), what, cold_pivots, warm_pivots, 100 * warm_pivots / cold_pivots,
             100 * worst, 100 * moved, 1000 * seconds);
}

}  // namespace

void measure_service() {
  Instance chosen{"a generated CDN", [] { return generate({58, 190, 0.9, 0.2, 0, 1}); }};
  for (const Instance& instance : reference_instances("cdn")) {
    if (instance.name == "world-peak") chosen = instance;
  }
  const Problem problem = chosen.make();
  fmt::print(
      "On {}:\n\n| algorithm | change | cold pivots | warm pivots | share | worst share | traffic "
      "moved | warm, ms |\n"
      "| --- | --- | --: | --: | --: | --: | --: | --: |\n",
      chosen.name);
  for (const Protocol protocol : {Protocol::kDistTs, Protocol::kBatched}) {
    measure_warm_starts(problem, protocol, "1% of requests, by up to ±100%", 0.01, 1);
    measure_warm_starts(problem, protocol, "all requests, by up to ±2%", 1, 0.02);
  }
}

}  // namespace dts::bench
