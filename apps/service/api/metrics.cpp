#include "apps/service/api/metrics.hpp"

#include <prometheus/counter.h>
#include <prometheus/gauge.h>
#include <prometheus/registry.h>
#include <prometheus/text_serializer.h>

#include <cmath>

namespace dts::service {

/// The registry is made afresh, so that all figures are of one plan.
std::string metrics_text(const View& view, double now, const Counters& counters) {
  prometheus::Registry registry;
  const auto counter = [&](const char* name, const char* help, std::uint64_t value) {
    prometheus::BuildCounter().Name(name).Help(help).Register(registry).Add({}).Increment(
        static_cast<double>(value));
  };
  const auto gauge = [&](const char* name, const char* help, auto value,
                         const prometheus::Labels& labels = {}) {
    prometheus::BuildGauge().Name(name).Help(help).Register(registry).Add(labels).Set(
        static_cast<double>(value));
  };
  counter("distts_lookups_total", "Routes looked up", counters.lookups);
  counter("distts_changes_total", "PUT requests accepted", counters.accepted_puts);
  counter("distts_refused_requests_total", "Requests answered with an error",
          counters.refused_requests);
  gauge("distts_haproxy_epoch", "The epoch that HAProxy last took, or 0",
        counters.haproxy_epoch.load());
  gauge("distts_feeds_haproxy", "1 with --haproxy", counters.feeds_haproxy.load());
  const live::Standing& standing = view.standing;
  gauge("distts_cluster_nodes", "Nodes in the cluster file in force",
        view.version().roster.nodes.size());
  gauge("distts_files_in_force", "1 if this node's files are the version in force",
        standing.files_are_in_force());
  gauge("distts_reload_failed", "1 if the last reload found a bad file", view.reload_failed);
  gauge("distts_lagging_nodes", "Linked nodes whose files differ from this node's",
        standing.lagging.size());
  for (const std::string& node : standing.lagging)
    gauge("distts_node_lagging", "1 for each of those", 1, {{"node", node}});
  for (const std::string& node : standing.slow)
    gauge("distts_node_slow", "1 for each node that is too slow to plan with", 1, {{"node", node}});
  gauge("distts_epoch_pending_seconds", "For how long a new plan has been due, or 0",
        now - standing.pending_since.value_or(now));
  gauge("distts_plan_age_seconds", "Time since the last plan, or since the start",
        now - view.planned_at);
  if (view.config.tls) {
    gauge(
        "distts_certificate_expiry_seconds",
        "Time left to this node's certificate or its CA's, whichever is less",
        std::chrono::duration<double>{view.config.tls->expiry() - std::chrono::system_clock::now()}
            .count());
  }
  const auto& live = view.plan;
  gauge("distts_epoch", "The epoch of the plan in force, or 0", live ? live->epoch.number : 0);
  if (live) {
    const Problem& problem = live->problem;
    const Plan& plan = live->plan;
    const double amount_unit = std::pow(10.0, problem.amount_scale.places);
    const double cost_unit = std::pow(10.0, problem.cost_scale.places);
    const auto amount = [&](Total units) { return static_cast<double>(units) / amount_unit; };
    gauge("distts_team_nodes", "Nodes that made the plan", live->team.size());
    gauge("distts_demand", "Demand at this node's sites", amount(problem.total_demand()));
    gauge("distts_unmet", "Unmet demand at this node's sites", amount(plan.objective.unmet));
    gauge("distts_cost", "Cost of serving this node's sites",
          amount(plan.objective.cost) / cost_unit);
    gauge("distts_solve_seconds", "Time that the last epoch took", plan.stats.seconds);
    gauge("distts_solve_pivots", "Pivots of the last epoch", plan.stats.pivots);
    gauge("distts_solve_messages", "Messages of the last epoch", plan.stats.messages);
    gauge("distts_held_sites", "Absent sites whose traffic has room held for it",
          live->held_sites.size());
    for (ServerId s{0}; s < problem.servers(); ++s) {
      if (!live->own[s]) continue;
      const prometheus::Labels labels{{"server", problem.catalog.servers[s]}};
      gauge("distts_server_capacity", "Capacity", problem.stated_capacity(s).approximate(), labels);
      gauge("distts_server_load", "Planned load", amount(plan.loads[s]), labels);
      gauge("distts_server_held_load", "Load held for absent sites, beside the planned load",
            amount(live->held[s].units), labels);
      gauge("distts_server_price", "What one more unit of capacity would save; +Inf if scarce",
            plan.scarce(s) ? HUGE_VAL : static_cast<double>(plan.saving(s).units) / cost_unit,
            labels);
    }
  }
  return prometheus::TextSerializer{}.Serialize(registry.Collect());
}

}  // namespace dts::service
