#include <algorithm>
#include <charconv>
#include <cmath>

#include "apps/engine/engine.hpp"
#include "apps/library/access.hpp"
#include "model/io/instance/instance.hpp"

namespace distts {
namespace {

std::vector<Route> named_routes(const dts::Problem& problem,
                                const std::vector<dts::Route>& routes) {
  std::vector<Route> named;
  named.reserve(routes.size());
  for (const dts::Route& route : routes) {
    named.push_back({problem.site_name(route.request), problem.content_name(route.request),
                     route.server == dts::kRoot ? "" : problem.catalog.servers[route.server],
                     problem.format(route.amount)});
  }
  return named;
}

static_assert(static_cast<int>(Status::optimal) == static_cast<int>(dts::Status::kOptimal) &&
              static_cast<int>(Status::feasible) == static_cast<int>(dts::Status::kFeasible) &&
              static_cast<int>(Status::short_of_capacity) ==
                  static_cast<int>(dts::Status::kShort) &&
              static_cast<int>(Status::stopped) == static_cast<int>(dts::Status::kStopped));

}  // namespace

Number::Number(std::string text) : text_(std::move(text)) {
  if (text_ != "inf" && !dts::parse_decimal(text_))
    throw InputError{dts::in_quotes(text_) + " is not a number"};
}

Number::Number(double value) : Number(fmt::format("{}", value)) {}

double Number::to_double() const {
  if (text_ == "inf") return HUGE_VAL;
  double value = decimal_of(*this).approximate();  // Stays if the text is out of a double's range.
  std::from_chars(text_.data(), text_.data() + text_.size(), value);
  return value;
}

Problem Problem::read(const std::string& path, std::vector<std::string>* notes) {
  return with_public_errors([&] {
    return Access::wrap(dts::io::read_problem(path, {{}, {}, collect_into(notes)}));
  });
}

Problem Problem::maximize() const {
  if (data_->problem.maximize) return *this;
  dts::Problem problem = data_->problem;
  auto network = std::make_shared<dts::Network>(*problem.network);
  dts::negate_costs(*network);
  problem.network = std::move(network);
  problem.maximize = true;
  return Access::wrap(std::move(problem));
}

Plan solve(const Problem& problem, const Options& options) {
  const auto& names = dts::algorithm_names();
  const auto name = std::find(names.begin(), names.end(), options.algorithm);
  if (name == names.end()) {
    throw InputError{fmt::format("unknown algorithm {}; the nearest is '{}'",
                                 dts::in_quotes(options.algorithm),
                                 dts::nearest_name(options.algorithm, names))};
  }
  dts::SolveOptions inner;
  inner.algorithm = static_cast<dts::Algorithm>(name - names.begin());
  inner.threads = options.threads;
  inner.control.time_limit = options.time_limit_seconds;
  inner.control.stop_at_feasible = options.stop_at_feasible;
  const dts::Problem& model = Access::unwrap(problem);
  const dts::Plan solved = dts::solve(model, inner);

  Plan plan{static_cast<Status>(solved.status),
            solved.algorithm,
            model.format_total_cost(solved.objective.cost),
            model.amount_scale.format(solved.objective.unmet),
            named_routes(model, solved.routes),
            named_routes(model, solved.shortfall),
            {}};
  for (dts::ServerId s{0}; s < model.servers(); ++s) {
    plan.servers.push_back({model.catalog.servers[s],
                            model.amount_scale.format(solved.loads[s]),
                            {},
                            solved.scarce(s)});
    if (solved.proved() && !solved.scarce(s))
      plan.servers.back().price = model.format(solved.prices[s]);
  }
  return plan;
}

Verdict verify(const Problem& problem, const std::vector<Route>& routes) {
  std::vector<dts::io::NamedRoute> named;
  named.reserve(routes.size());
  for (const Route& route : routes) {
    named.push_back(
        {route.site, route.content, route.server, decimal_of(route.amount), named.size() + 1});
  }
  dts::Problem model = Access::unwrap(problem);
  const auto claimed = dts::io::resolve_routes(named, "route", model);
  const dts::Verdict verdict = dts::verify(model, claimed);
  return {verdict.valid(), verdict.is_best(), verdict.violations,
          model.amount_scale.format(verdict.objective.unmet - verdict.best.unmet),
          model.format_total_cost(verdict.objective.cost - verdict.best.cost)};
}

}  // namespace distts
