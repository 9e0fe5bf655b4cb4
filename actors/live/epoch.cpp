#include "actors/live/epoch.hpp"

#include <algorithm>

#include "model/errors.hpp"
#include "model/io/table/numbers.hpp"

namespace dts::live {

Epoch::Epoch(const NodeConfig& config, EpochId id, Team team, const Ledger& ledger,
             std::shared_ptr<const LivePlan> last)
    : config_(config),
      last_(std::move(last)),
      draft_(ledger.applied_to(config.instance)),
      replica_changes_(ledger.replica_changes()),
      result_{id, std::move(team), {}, {}, {}, {}} {
  for (ServerId site{0}; site < config.node_of.size(); ++site) {
    if (config.node_of[site] == config.self) own_sites_.push_back(site);
  }
}

Ready Epoch::ready() const {
  Ready ready{draft_.demand_profile(), draft_.demands.size(), {}, replica_changes_, {}, {}};
  for (const ServerId site : own_sites_)
    ready.capacities.push_back({site, format_decimal(draft_.capacities[site])});
  if (last_) {
    ready.last_plan = last_->epoch;
    ready.last_prices = last_->plan.prices;
  }
  return ready;
}

Claims Epoch::agree(const std::vector<Ready>& readies) {
  const std::size_t servers = config_.node_of.size();
  std::vector<bool> present(servers);
  std::vector<ReplicaChange> changes;
  NumberProfile demands;
  std::uint64_t requests = 0;
  const Ready* latest = &readies.front();
  draft_.capacities.assign(servers, {});
  for (const Ready& ready : readies) {
    for (const Capacity& capacity : ready.capacities) {
      present[capacity.server] = true;
      draft_.capacities[capacity.server] =
          io::require_amount(parse_decimal(capacity.amount).value(), Place{"a peer"}, "capacity");
    }
    changes.insert(changes.end(), ready.replicas.begin(), ready.replicas.end());
    demands.merge(ready.demands);
    requests += ready.requests;
    if (ready.last_plan > latest->last_plan) latest = &ready;
  }

  change_replicas(draft_, changes, present);
  const Problem& problem = result_.problem = make_problem(
      std::move(draft_), demands, [&](const std::string& text) { result_.warning = text; });
  requests_ = requests_by_holder(problem);

  Settings settings;
  settings.protocol = config_.protocol.value_or(choose_protocol(true, requests));
  settings.gather = false;
  result_.plan.algorithm = name_of(settings.protocol);
  auto common = std::make_shared<Common>(problem.network, settings);
  std::erase_if(common->sites, [&](ServerId site) { return !present[site]; });
  ensure(latest->last_prices.empty() || latest->last_prices.size() == servers,
         "each server has a price");
  common->last_prices = latest->last_prices;
  setup_ = deal_out(problem, std::move(common), own_sites_);

  Claims claims{std::vector<std::uint32_t>(servers), std::vector<std::uint32_t>(servers)};
  if (last_) carry_ties(last_->epoch == latest->last_plan, claims);
  return claims;
}

/// Servers wait for their children's claims before they answer their parent's. Ties from two
/// different bases could make them wait in a ring, so only the latest basis keeps its direction.
void Epoch::carry_ties(bool same_basis, Claims& claims) {
  const Problem& old = last_->problem;
  const Problem& problem = result_.problem;
  for (const Tie& tie : last_->ties) {
    const SiteId site = old.requests[tie.request].site;
    const auto content = problem.catalog.contents.find(old.content_name(tie.request));
    const auto request = content ? problem.find_request(site, ContentId{*content}) : std::nullopt;
    if (!request || problem.network->cost(problem.requests[*request], tie.server) == kNoRoute)
      continue;
    const bool below = tie.below && same_basis;
    if (!below && !tie.amount.positive()) continue;
    const Decimal written = make_decimal(tie.amount.units, old.amount_scale.places);
    const double units =
        Decimal{written.digits, written.exponent + problem.amount_scale.places}.approximate();
    const Amount demand = problem.requests[*request].demand;
    const Amount amount =
        units >= static_cast<double>(demand.units)
            ? demand
            : Amount{to_units(written, problem.amount_scale.places, Rounding::kDown)};
    const auto own = std::lower_bound(own_sites_.begin(), own_sites_.end(), ServerId{site});
    setup_.holders[own - own_sites_.begin()].ties.push_back(
        {RequestId{*request - requests_[site].front()}, tie.server, amount, below});
    ++(below ? claims.parents : claims.children)[tie.server];
  }
}

RunSetup Epoch::set_up(const std::vector<Claims>& claims) {
  for (ServerSetup& server : setup_.servers) {
    for (const Claims& of_node : claims) {
      server.child_claims += of_node.children.at(server.site);
      server.parent_claims += of_node.parents.at(server.site);
    }
  }
  return std::move(setup_);
}

void Epoch::on_kept(ServerId holder, const std::vector<Tie>& ties) {
  ++holders_kept_;
  for (const Tie& tie : ties) {
    result_.ties.push_back({requests_[holder].at(tie.request), tie.server, tie.amount, tie.below});
  }
}

bool Epoch::is_solved() const {
  return holders_kept_ == own_sites_.size() && (outcome_ || id().leader != config_.self);
}

Summary Epoch::summarise(Traffic traffic) {
  auto& routes = result_.plan.routes;
  for (const Tie& tie : result_.ties) routes.push_back({tie.request, tie.server, tie.amount});
  tidy_routes(routes);
  audit_ = audit_routes(result_.problem, routes);
  if (!audit_.valid()) fail("an invalid plan: {}", audit_.violations.front());
  Summary summary{price_bounds(result_.problem, routes), {}, std::move(traffic), 0, 0, 0};
  for (const Total load : audit_.loads) summary.loads.emplace_back(static_cast<std::int64_t>(load));
  if (outcome_) {
    summary.pivots = outcome_->stats.pivots;
    summary.cancelled_cycles = outcome_->stats.cancelled_cycles;
    summary.rounds = outcome_->stats.rounds;
  }
  return summary;
}

void Epoch::check(const std::vector<Summary>& summaries) {
  const Problem& problem = result_.problem;
  Plan& plan = result_.plan;
  std::vector<PriceBound> bounds;
  Traffic traffic;
  plan.loads.resize(problem.servers());
  for (const Summary& summary : summaries) {
    bounds.insert(bounds.end(), summary.bounds.begin(), summary.bounds.end());
    for (ServerId s{0}; s < problem.servers(); ++s) plan.loads[s] += summary.loads.at(s).units;
    traffic.add(summary.traffic);
  }
  auto prices = least_prices(problem.servers(), std::move(bounds));
  const auto is_due = [&](ServerId s) {
    return price_is_due(problem.capacities[s], plan.loads[s], (*prices)[s]);
  };
  if (!prices || !routes_are_cheapest(problem, plan.routes, audit_, *prices) ||
      !std::all_of(own_sites_.begin(), own_sites_.end(), is_due)) {
    fail("the plan fails the certificate of optimality");
  }
  plan.prices = std::move(*prices);
  plan.objective = audit_.objective;
  plan.shortfall = std::move(audit_.shortfall);
  plan.status = plan.shortfall.empty() ? Status::kOptimal : Status::kShort;
  if (team().size() == 1) plan.stats = std::move(outcome_->stats);  // Its history is of all sites.
  plan.stats.pivots = summaries.front().pivots;
  plan.stats.cancelled_cycles = summaries.front().cancelled_cycles;
  plan.stats.rounds = summaries.front().rounds;
  traffic.write_to(plan.stats);
}

LivePlan Epoch::take_plan(double seconds) {
  result_.plan.stats.seconds = seconds;
  return std::move(result_);
}

}  // namespace dts::live
