#include "model/arrays/zoom.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "model/errors.hpp"
#include "model/limits.hpp"

namespace dts::arrays {
namespace {

Cost without_unmet(Cost price) { return holds_unmet_cost(price) ? price - kUnmetCost : price; }

/// By request: its least cost plus price, or M.
std::vector<Cost> request_values(const Problem& problem, const Plan& plan) {
  std::vector<Cost> values(problem.requests.size(), kUnmetCost);
  for (const Route& route : plan.routes) {
    values[route.request] = plan.prices[route.server] +
                            problem.network->cost(problem.requests[route.request], route.server);
  }
  return values;
}

}  // namespace

/// Keeping room and going short are arcs too, at no cost of their own. So as much of a price as
/// decides about them stays in the costs.
void Zoom::magnify(const Problem& problem, const Plan& plan, Network& network,
                   const std::function<Wide(SiteId, ServerId)>& true_cost) {
  const Cost far{2 * static_cast<std::int64_t>(network.servers) + 4};
  const Cost cut{4 * far.units};
  const auto room =
      static_cast<std::uint64_t>(limits::max_cost_units(network.servers) / (cut.units + 1));
  ensure(room > 1, "the costs have room for more digits");
  const int bits = static_cast<int>(std::bit_width(room)) - 1;
  const std::int64_t factor = std::int64_t{1} << bits;
  taken_off_.resize(network.servers);
  must_fill_.resize(network.servers);
  must_serve_.resize(problem.requests.size());
  std::vector<Cost> kept(network.servers);
  for (ServerId s{0}; s < network.servers; ++s) {
    kept[s] = plan.scarce(s) ? Cost{} : std::min(plan.prices[s], far);
    const Cost taken = without_unmet(plan.prices[s]) - kept[s];
    taken_off_[s] += std::ldexp(static_cast<Wide>(taken.units), -exponent_);
    if (taken != Cost{}) must_fill_[s] = true;
  }
  const std::vector<Cost> values = request_values(problem, plan);
  for (RequestId r{0}; r < values.size(); ++r) {
    const Request& request = problem.requests[r];
    const Cost lead = std::min(kUnmetCost - values[r], far);  // Of being served over going short.
    if (lead == far) must_serve_[r] = true;
    const Cost own = holds_unmet_cost(values[r]) ? lead : Cost{};
    Cost* cell = &network.costs[network.listed ? network.set_begin[request.site]
                                               : request.site * network.servers];
    for (const ServerId s : network.members(request.replicas)) {
      Cost& cost = *cell++;
      if (cost == kNoRoute) continue;
      const Cost reduced = cost + plan.prices[s] - values[r];
      cost = Cost{(std::min(reduced, cut) - kept[s] - own).units * factor};
      if (reduced >= cut) continue;
      const Wide scaled = std::ldexp(true_cost(request.site, s), exponent_);
      cost += Cost{
          std::llrint(std::floor(std::ldexp(scaled, bits)) - std::ldexp(std::floor(scaled), bits))};
    }
  }
  exponent_ += bits;
  least_cut_ = Cost{2 * far.units * factor};
}

bool Zoom::upholds(const Problem& problem, const Plan& plan) const {
  if (taken_off_.empty()) return true;
  for (ServerId s{0}; s < problem.servers(); ++s) {
    if (must_fill_[s] && plan.loads[s] != problem.capacities[s].units) return false;
  }
  return std::none_of(plan.shortfall.begin(), plan.shortfall.end(),
                      [&](const Route& unmet) { return must_serve_[unmet.request]; }) &&
         std::all_of(plan.routes.begin(), plan.routes.end(), [&](const Route& route) {
           return problem.network->cost(problem.requests[route.request], route.server) < least_cut_;
         });
}

Wide Zoom::true_price(const Plan& plan, ServerId server) const {
  return std::ldexp(static_cast<Wide>(without_unmet(plan.prices[server]).units), -exponent_) +
         (taken_off_.empty() ? 0 : taken_off_[server]);
}

}  // namespace dts::arrays
