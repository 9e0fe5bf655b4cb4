#include "model/io/plan/plan_writer.hpp"

#include <algorithm>
#include <utility>

#include "model/io/text/csv.hpp"
#include "model/io/text/json.hpp"
#include "model/reserves.hpp"

namespace dts::io {
namespace {

void write_routes(Output& out, const Problem& problem, const std::vector<Route>& routes) {
  out << "[";
  for (const Route& route : routes) {
    out << (&route == routes.data() ? "\n" : ",\n")
        << "    {\"site\": " << json_string(problem.site_name(route.request))
        << ", \"content\": " << json_string(problem.content_name(route.request));
    if (route.server != kRoot) {
      out << ", \"server\": " << json_string(problem.catalog.servers[route.server]);
    }
    out << ", \"amount\": " << problem.format(route.amount) << "}";
  }
  out << (routes.empty() ? "]" : "\n  ]");
}

void write_servers(Output& out, const Problem& problem, const Plan& plan, const PlanScope* scope) {
  const char* separator = "\n";
  out << "[";
  for (ServerId s{0}; s < problem.servers(); ++s) {
    if (scope != nullptr && !scope->servers[s]) continue;
    const Decimal capacity = problem.stated_capacity(s);
    out << std::exchange(separator, ",\n")
        << fmt::format(R"(    {{"server": {}, "capacity": {}, "load": {})",
                       json_string(problem.catalog.servers[s]),
                       capacity == kUnlimited ? "null" : format_decimal(capacity),
                       problem.amount_scale.format(plan.loads[s]));
    if (plan.proved()) {
      out << fmt::format(R"(, "price": {}, "scarce": {})",
                         plan.scarce(s) ? "null" : problem.format(plan.saving(s)), plan.scarce(s));
    }
    if (problem.headroom.digits != 0) {
      out << fmt::format(R"(, "reserve": {}, "reserve_used": {})",
                         problem.format(reserve_of(problem, s)),
                         problem.amount_scale.format(reserve_used(problem, s, plan.loads[s])));
    }
    out << "}";
  }
  out << "\n  ]";
}

void write_stats(Output& out, const Problem& problem, const Stats& stats) {
  std::string by_type;
  for (const auto& [type, count] : stats.messages_by_type) {
    by_type += fmt::format("{}\"{}\": {}", by_type.empty() ? "" : ", ", type, count);
  }
  out << fmt::format(R"({{
    "seconds": {:.6f}, "pivots": {}, "cancelled_cycles": {}, "messages": {}, "remote_messages": {},
    "messages_by_type": {{{}}},
    "riders": {}, "rounds": {}, "hops": {}, "certificate_seconds": {:.6f})",
                     stats.seconds, stats.pivots, stats.cancelled_cycles, stats.messages,
                     stats.remote_messages, by_type, stats.riders, stats.rounds, stats.hops,
                     stats.certificate_seconds);
  if (stats.virtual_time) out << fmt::format(", \"virtual_time\": {}", *stats.virtual_time);
  if (stats.remote_bytes) out << fmt::format(", \"remote_bytes\": {}", *stats.remote_bytes);
  if (stats.disclosed_share)
    out << fmt::format(", \"disclosed_share\": {:.4f}", *stats.disclosed_share);
  if (stats.mean_concurrency) {
    out << fmt::format(R"(, "concurrent_pivots": {{"mean": {:.2f}, "peak": {}}})",
                       *stats.mean_concurrency, stats.peak_concurrency);
  }
  out << ",\n    \"first_feasible\": ";
  if (const auto& first = stats.history.first_feasible()) {
    out << fmt::format(R"({{"cost": {}, "pivots": {}, "seconds": {:.6f})",
                       problem.format_total_cost(first->objective.cost), first->pivots,
                       stats.virtual_time ? first->seconds / 1000 : first->seconds);
    if (stats.virtual_time) out << fmt::format(", \"virtual_time\": {}", first->seconds);
    out << "}";
  } else {
    out << "null";
  }
  out << "\n  }";
}

std::string meaning_of(Status status, bool maximize) {
  const char* aim = maximize ? "profit" : "cost";
  const char* best = maximize ? "greatest" : "least";
  switch (status) {
    case Status::kOptimal:
      return fmt::format("all demand is served, at a {} proved {}", aim, best);
    case Status::kFeasible:
      return fmt::format("all demand is served; the {} is not proved {}", aim, best);
    case Status::kShort:
      return fmt::format("not all demand can be served; the most is, at the {} {}", best, aim);
    case Status::kStopped:
      break;
  }
  return "the plan is valid, and nothing is proved about it";
}

void write_scarcest(Output& out, const Problem& problem, const Plan& plan) {
  constexpr std::size_t kShown = 5;
  std::vector<ServerId> priced;
  for (ServerId s{0}; s < plan.prices.size(); ++s) {
    if (plan.prices[s].positive() && problem.capacities[s].positive()) priced.push_back(s);
  }
  if (priced.empty()) return;
  std::stable_sort(priced.begin(), priced.end(),
                   [&](ServerId a, ServerId b) { return plan.prices[a] > plan.prices[b]; });
  priced.resize(std::min(priced.size(), kShown));
  out << "\nScarcest servers (the price is what one more unit of capacity would "
      << (problem.maximize ? "earn" : "save") << ")\n";
  for (const ServerId s : priced) {
    out << fmt::format("  {:<20} full at {:<12} {}\n", printable(problem.catalog.servers[s]),
                       problem.amount_scale.format(plan.loads[s]),
                       plan.scarce(s) ? "more would serve unmet demand"
                       : plan.saving(s) != plan.prices[s]
                           ? "more would free reserves"
                           : "price " + problem.format(plan.prices[s]));
  }
}

void write_reserves(Output& out, const Problem& problem, const Plan& plan) {
  Total all = 0;
  Total used = 0;
  std::size_t users = 0;
  for (ServerId s{0}; s < problem.servers(); ++s) {
    const Total own = reserve_used(problem, s, plan.loads[s]);
    all += reserve_of(problem, s).units;
    used += own;
    users += own > 0 ? 1 : 0;
  }
  out << fmt::format("Reserves   {}, at a headroom of {}; {}\n", problem.amount_scale.format(all),
                     format_decimal(problem.headroom),
                     used == 0 ? "none is used"
                               : fmt::format("{} is used, on {} server(s)",
                                             problem.amount_scale.format(used), users));
}

void write_work(Output& out, const Plan& plan) {
  const Stats& stats = plan.stats;
  out << fmt::format("\nWork       {} in {:.3f} s", plan.algorithm, stats.seconds);
  if (stats.pivots > 0) out << fmt::format(", {} pivots", stats.pivots);
  if (stats.riders > 0) out << fmt::format(" with {} riders", stats.riders);
  if (stats.cancelled_cycles > 0)
    out << fmt::format(", {} cancelled cycles", stats.cancelled_cycles);
  if (stats.rounds > 0) out << fmt::format(", {} rounds", stats.rounds);
  if (stats.messages > 0) {
    out << fmt::format("\n           {} messages, {} of them between sites; {} hops",
                       stats.messages, stats.remote_messages, stats.hops);
  }
  if (stats.virtual_time) out << fmt::format("; virtual time {:.1f}", *stats.virtual_time);
  if (stats.disclosed_share) {
    out << fmt::format("\n           the coordinator saw {:.1f}% of the requests",
                       100 * *stats.disclosed_share);
  }
  out << "\n";
}

}  // namespace

void write_json(Output& out, const Problem& problem, const Plan& plan, const PlanScope* scope) {
  out << fmt::format("{{\n  \"format\": {}, ", kPlanFormat);
  if (scope != nullptr) out << fmt::format("\"epoch\": {}, ", scope->epoch);
  out << fmt::format(R"("status": "{}", "algorithm": "{}", "cost": {}, "unmet": {},)",
                     name_of(plan.status), plan.algorithm,
                     problem.format_total_cost(plan.objective.cost),
                     problem.amount_scale.format(plan.objective.unmet));
  if (problem.headroom.digits != 0)
    out << fmt::format(" \"headroom\": {},", format_decimal(problem.headroom));
  if (problem.maximize) out << " \"maximize\": true,";
  if (plan.status == Status::kShort && scope == nullptr) {
    out << "\n  \"bottleneck\": " << json_string(bottleneck_sentence(problem, plan)) << ",";
  }
  out << "\n  \"routes\": ";
  write_routes(out, problem, plan.routes);
  out << ",\n  \"shortfall\": ";
  write_routes(out, problem, plan.shortfall);
  out << ",\n  \"servers\": ";
  write_servers(out, problem, plan, scope);
  out << ",\n  \"stats\": ";
  write_stats(out, problem, plan.stats);
  out << "\n}\n";
}

void write_csv(Output& out, const Problem& problem, const Plan& plan) {
  const auto cell = [](const std::string& name) { return csv_cell(guard_formula(name)); };
  out << "site,content,server,amount\n";
  for (const Route& route : plan.routes) {
    out << cell(problem.site_name(route.request)) << ","
        << cell(problem.content_name(route.request)) << ","
        << cell(problem.catalog.servers[route.server]) << "," << problem.format(route.amount)
        << "\n";
  }
}

void write_summary(Output& out, const Problem& problem, const Plan& plan) {
  constexpr std::size_t kRoutesOnOneScreen = 12;
  out << fmt::format("Status     {}: {}\n", name_of(plan.status),
                     meaning_of(plan.status, problem.maximize))
      << fmt::format("{:<11}{}\n", problem.maximize ? "Profit" : "Cost",
                     problem.format_total_cost(plan.objective.cost))
      << fmt::format("Demand     {} in {} requests, on {} servers\n",
                     problem.amount_scale.format(problem.total_demand()), problem.requests.size(),
                     problem.servers());
  if (problem.catalog.cdn) {
    out << fmt::format("Local      {:.1f}% is served at its own site\n",
                       100 * local_share(problem, plan));
  }
  if (problem.headroom.digits != 0) write_reserves(out, problem, plan);
  if (plan.objective.unmet > 0) {
    out << fmt::format("Unmet      {}\n", problem.amount_scale.format(plan.objective.unmet));
  }
  if (plan.status == Status::kShort) out << "\n" << bottleneck_sentence(problem, plan) << "\n";
  if (!problem.catalog.cdn && !plan.routes.empty() && plan.routes.size() <= kRoutesOnOneScreen) {
    out << "\nRoutes\n";
    for (const Route& route : plan.routes) {
      out << fmt::format("  {} -> {}: {}\n", printable(problem.catalog.servers[route.server]),
                         printable(problem.site_name(route.request)), problem.format(route.amount));
    }
  }
  write_scarcest(out, problem, plan);
  write_work(out, plan);
}

}  // namespace dts::io
