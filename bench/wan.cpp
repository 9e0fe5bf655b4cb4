// Each algorithm at the speed of the internet, beside gathering every request at one site.
#include <fmt/core.h>

#include "actors/protocol/codec.hpp"
#include "actors/sim/simulator.hpp"
#include "bench/studies.hpp"
#include "model/generator.hpp"
#include "model/plan.hpp"
#include "model/solvers/sequential.hpp"

namespace dts::bench {
namespace {

void print_row(const std::string& instance, const char* method, std::optional<double> feasible_ms,
               double optimum_ms, std::uint64_t bytes) {
  fmt::print("| {} | {} | {} | {:.2f} | {:.0f} |\n", instance, method,
             feasible_ms ? fmt::format("{:.2f}", *feasible_ms / 1000) : "none", optimum_ms / 1000,
             static_cast<double>(bytes) / 1000);
}

/// Each site sends the first its capacity and requests, and gets its routes back, in the same
/// encoding as the algorithms' messages. As in their simulations, computing takes no time.
void gather_at_one_site(const std::string& name, const Problem& problem) {
  const Plan plan = make_plan(problem, solve_simplex(problem), "simplex");
  const RunSetup setup = deal_out(problem, Settings{});
  const auto ids = requests_by_holder(problem);
  std::vector<Gather> answers(problem.servers());
  for (const Route& route : plan.routes) {
    const ServerId site{problem.requests[route.request].site};
    answers[site].routes.push_back(
        {RequestId{route.request - ids[site].front()}, route.server, route.amount});
  }
  const sim::CostDelays delay{problem};
  const ServerId first{0};
  double there = 0;
  double back = 0;
  std::uint64_t bytes = 0;
  for (ServerId site{1}; site < problem.servers(); ++site) {
    there = std::max(there, delay(site, first));
    back = std::max(back, delay(first, site));
    bytes += encode(setup.holders[site].requests).size() + encode(problem.capacities[site]).size() +
             encode(answers[site]).size();
  }
  print_row(name, "gathering",
            plan.objective.unmet == 0 ? std::optional{there + back} : std::nullopt, there + back,
            bytes);
}

/// The holders keep their routes, as in the service, so the plan is not sent on to the first site.
void simulate_one(const std::string& name, const Problem& problem, Protocol protocol) {
  std::uint64_t handed_in = 0;
  std::optional<double> last_gather;
  sim::Options options{sim::Delays::kCosts, 1, false};
  options.tracer = [&](double time, const Envelope& envelope) {
    if (std::holds_alternative<Gather>(envelope.message)) last_gather = time;
    const auto* routes = std::get_if<Routes>(&envelope.message);
    if (routes != nullptr && envelope.is_remote() && envelope.from.role == Role::kHolder)
      handed_in += encode(routes->routes).size() - 1;
  };
  const Stats stats =
      make_plan(problem, sim::simulate(problem, {protocol}, options), name_of(protocol)).stats;
  const auto& first = stats.history.first_feasible();
  print_row(name, name_of(protocol), first ? std::optional{first->seconds} : std::nullopt,
            last_gather.value(), stats.remote_bytes.value() - handed_in);
}

}  // namespace

void simulate_wide_area() {
  fmt::print(
      "| instance | method | first feasible, s | optimum, s | kB between sites |\n| --- | --- | "
      "--: | --: | --: |\n");
  for (const Instance& instance : reference_instances("cdn")) {
    const Problem problem = instance.make();
    for (const Protocol protocol : {Protocol::kDistTs, Protocol::kBatched, Protocol::kAuction}) {
      simulate_one(instance.name, problem, protocol);
    }
    gather_at_one_site(instance.name, problem);
  }
  const Problem large = generate({500, 70, 0.8, 0.3, 0, 1});
  simulate_one("500 sites", large, Protocol::kBatched);
  gather_at_one_site("500 sites", large);
}

}  // namespace dts::bench
