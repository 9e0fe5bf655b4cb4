#include "model/plan.hpp"

#include <algorithm>

#include "model/certificate.hpp"
#include "model/errors.hpp"
#include "model/reserves.hpp"

namespace dts {
namespace {

/// "a, b, c and 4 more".
std::string list_of(const std::vector<std::string>& first, std::size_t count) {
  std::string text;
  for (std::size_t i = 0; i < first.size(); ++i) {
    if (i > 0) text += i + 1 == count ? " and " : ", ";
    text += first[i];
  }
  return count > first.size() ? fmt::format("{} and {} more", text, count - first.size()) : text;
}

constexpr std::size_t kMostNamed = 4;

std::string scarce_servers_clause(const Problem& problem, const Plan& plan, Total unmet) {
  std::vector<ServerId> scarce;
  Total capacity = 0;
  for (ServerId s{0}; s < problem.servers(); ++s) {
    if (!plan.scarce(s) || !problem.capacities[s].positive()) continue;
    scarce.push_back(s);
    capacity += problem.capacities[s].units;
  }
  std::stable_sort(scarce.begin(), scarce.end(), [&](ServerId a, ServerId b) {
    return problem.capacities[a] > problem.capacities[b];
  });
  std::vector<std::string> names;
  for (std::size_t i = 0; i < std::min(scarce.size(), kMostNamed); ++i) {
    names.push_back(printable(problem.catalog.servers[scarce[i]]));
  }
  const bool one = scarce.size() == 1;
  return fmt::format("The bottleneck is {}: demand of {} can go only to {}, and {} capacity is {}.",
                     list_of(names, scarce.size()), problem.amount_scale.format(capacity + unmet),
                     one ? "this server" : "these servers", one ? "its" : "their",
                     problem.amount_scale.format(capacity));
}

}  // namespace

const char* name_of(Status status) {
  switch (status) {
    case Status::kOptimal:
      return "optimal";
    case Status::kFeasible:
      return "feasible";
    case Status::kShort:
      return "short";
    case Status::kStopped:
      break;
  }
  return "stopped";
}

Cost Plan::saving(ServerId server) const {
  if (!surcharge.positive()) return prices[server];
  const std::int64_t rest = prices[server].units % surcharge.units;
  return Cost{2 * rest < surcharge.units ? rest : 0};
}

Plan make_plan(const Problem& problem, Solution solution, std::string algorithm, unsigned threads) {
  const Stopwatch watch;
  fold_routes(solution.routes, problem.servers());
  Audit audit = audit_routes(problem, solution.routes);
  if (!audit.valid()) fail("{} gave an invalid plan: {}", algorithm, audit.violations.front());
  const bool all_served = audit.objective.unmet == 0;
  Plan plan;
  if (solution.ending == Ending::kComplete) {
    auto prices = certify(problem, solution.routes, audit, solution.hint, threads);
    if (!prices) fail("{} gave a plan that fails the certificate of optimality", algorithm);
    plan.prices = std::move(*prices);
    plan.status = all_served ? Status::kOptimal : Status::kShort;
  } else if (solution.ending == Ending::kUnproved && all_served) {
    plan.status = Status::kFeasible;
  }
  plan.algorithm = std::move(algorithm);
  plan.objective = audit.objective;
  plan.routes = std::move(solution.routes);
  plan.shortfall = std::move(audit.shortfall);
  plan.loads = std::move(audit.loads);
  plan.stats = std::move(solution.stats);
  plan.stats.certificate_seconds = watch.seconds();
  plan.surcharge = step_surcharge(problem);
  if (plan.surcharge.positive()) plan.stats.history.keep_only_end(plan.objective);
  return plan;
}

double local_share(const Problem& problem, const Plan& plan) {
  if (!problem.catalog.cdn || problem.requests.empty()) return 0;
  Total local = 0;
  for (const Route& route : plan.routes) {
    if (problem.requests[route.request].site.value == route.server.value) {
      local += route.amount.units;
    }
  }
  return static_cast<double>(local) / static_cast<double>(problem.total_demand());
}

bool is_reachable(const Problem& problem, const Request& request) {
  bool reachable = false;
  problem.network->for_each_route(
      request, [&](ServerId s, Cost) { reachable |= problem.capacities[s].positive(); });
  return reachable;
}

std::string bottleneck_sentence(const Problem& problem, const Plan& plan) {
  Total stranded = 0;
  std::size_t count = 0;
  std::vector<std::string> names;
  for (const Route& unmet : plan.shortfall) {
    if (is_reachable(problem, problem.requests[unmet.request])) continue;
    stranded += unmet.amount.units;
    if (count++ >= kMostNamed) continue;
    const std::string site = printable(problem.site_name(unmet.request));
    names.push_back(problem.catalog.cdn
                        ? in_quotes(problem.content_name(unmet.request)) + " at " + site
                        : site);
  }
  std::string sentence;
  if (stranded < plan.objective.unmet) {
    sentence = scarce_servers_clause(problem, plan, plan.objective.unmet - stranded);
  }
  if (stranded == 0) return sentence;
  return sentence + fmt::format("{} demand of {} that no server with capacity {}: {}.",
                                sentence.empty() ? "The bottleneck is" : " There is also",
                                problem.amount_scale.format(stranded),
                                problem.catalog.cdn ? "both holds and reaches" : "reaches",
                                list_of(names, count));
}

}  // namespace dts
