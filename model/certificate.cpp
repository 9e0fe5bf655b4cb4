#include "model/certificate.hpp"

#include <algorithm>
#include <future>
#include <utility>

#include "model/errors.hpp"
#include "model/hinted_prices.hpp"
#include "model/prices.hpp"
#include "model/reserves.hpp"
#include "model/rows.hpp"
#include "model/ties.hpp"

namespace dts {
namespace {

// A problem from arrays has no names.
std::string describe(const Problem& problem, ServerId server) {
  if (problem.catalog.servers.size() == 0) return std::to_string(server.value);
  return in_quotes(problem.catalog.servers[server]);
}

std::string describe(const Problem& problem, RequestId request) {
  if (problem.catalog.sites.size() == 0) return std::to_string(request.value);
  std::string site = in_quotes(problem.site_name(request));
  if (!problem.catalog.cdn) return site;
  return fmt::format("content {} at {}", in_quotes(problem.content_name(request)), site);
}

std::string why_no_route(const Problem& problem, const Route& route) {
  const auto holders = problem.network->members(problem.requests[route.request].replicas);
  const bool holds =
      !problem.catalog.cdn || std::binary_search(holders.begin(), holders.end(), route.server);
  return fmt::format("server {} serves {}, but {}", describe(problem, route.server),
                     describe(problem, route.request),
                     holds ? "has no route there" : "does not hold that content");
}

bool are_cheapest(const Problem& problem, std::span<const Route> routes,
                  std::span<const Cost> prices) {
  RequestId priced;
  Cost least;
  for (const Route& route : routes) {
    const Request& request = problem.requests[route.request];
    if (std::exchange(priced, route.request) != route.request)
      least = least_offer(*problem.network, request, prices.data());
    const Cost own = route.server == kRoot ? kUnmetCost
                                           : problem.network->known_cost(request, route.server) +
                                                 prices[route.server];
    if (own != least) return false;
  }
  return true;
}

}  // namespace

void Audit::add_violation(std::string sentence) {
  constexpr std::size_t kMostShown = 10;
  if (violation_count++ < kMostShown) violations.push_back(std::move(sentence));
}

Audit audit_routes(const Problem& problem, std::span<const Route> routes) {
  Audit audit;
  audit.loads.resize(problem.servers());
  auto route = routes.begin();
  for (RequestId r{0}; r < problem.requests.size(); ++r) {
    const Request& request = problem.requests[r];
    Total served = 0;
    for (; route != routes.end() && route->request == r; ++route) {
      ensure(route->server < problem.servers() && route->amount.positive(),
             "a route has a server and a positive amount");
      served += route->amount.units;
      audit.loads[route->server] += route->amount.units;
      const Cost cost = problem.network->cost(request, route->server);
      if (cost == kNoRoute) {
        audit.add_violation(why_no_route(problem, *route));
      } else if (served <= request.demand.units) {  // Which also bounds the total.
        audit.objective.cost += route->amount * cost;
      }
    }
    if (served > request.demand.units) {
      audit.add_violation(fmt::format("{} gets {}, more than its demand of {}",
                                      describe(problem, r), problem.amount_scale.format(served),
                                      problem.format(request.demand)));
    } else if (served < request.demand.units) {
      const Amount unmet = request.demand - Amount{static_cast<std::int64_t>(served)};
      audit.shortfall.push_back({r, kRoot, unmet});
      audit.objective.unmet += unmet.units;
    }
  }
  ensure(route == routes.end(), "routes are sorted, and name known requests");
  for (ServerId s{0}; s < problem.servers(); ++s) {
    if (audit.loads[s] <= problem.capacities[s].units || problem.vast_capacities.contains(s))
      continue;
    audit.add_violation(fmt::format(
        "server {} is over capacity: it sends {}, and has {}", describe(problem, s),
        problem.amount_scale.format(audit.loads[s]), problem.format(problem.capacities[s])));
  }
  return audit;
}

bool routes_are_cheapest(const Problem& problem, std::span<const Route> routes, const Audit& audit,
                         std::span<const Cost> prices, unsigned threads) {
  constexpr std::size_t kArcsPerThread = 400'000;
  const Network& network = *problem.network;
  const std::size_t arcs = problem.requests.size() *
                           (network.set_members.size() / std::max<std::size_t>(network.sets(), 1));
  const std::size_t parts = std::clamp<std::size_t>(arcs / kArcsPerThread, 1, threads);
  const auto check = [&](std::size_t part) {
    const auto share = [&](std::span<const Route> all) {
      const std::size_t begin = all.size() * part / parts;
      return all.subspan(begin, all.size() * (part + 1) / parts - begin);
    };
    return are_cheapest(problem, share(routes), prices) &&
           are_cheapest(problem, share(audit.shortfall), prices);
  };
  std::vector<std::future<bool>> others;
  for (std::size_t part = 1; part < parts; ++part)
    others.push_back(std::async(std::launch::async, check, part));
  return check(0) &&
         std::all_of(others.begin(), others.end(), [](auto& other) { return other.get(); });
}

bool price_is_due(Amount capacity, Total load, Cost price) {
  return load <= capacity.units && !price.negative() && (price == Cost{} || load == capacity.units);
}

std::optional<std::vector<Cost>> certify(const Problem& problem, std::span<const Route> routes,
                                         const Audit& audit, const PriceHint& hint,
                                         unsigned threads) {
  if (!audit.valid()) return std::nullopt;
  if (problem.headroom.digits != 0) {
    const Problem stepped = with_steps(problem);
    const auto spread = spread_routes(problem, routes);
    auto prices = certify(stepped, spread, audit_routes(stepped, spread), hint, threads);
    if (prices) prices->resize(problem.servers());
    return prices;
  }
  const auto proves = [&](const std::vector<Cost>& prices) {
    for (ServerId s{0}; s < problem.servers(); ++s) {
      if (!price_is_due(problem.capacities[s], audit.loads[s], prices[s])) return false;
    }
    return routes_are_cheapest(problem, routes, audit, prices, threads);
  };
  if (ties_hold(problem, routes, audit.shortfall, hint) && proves(hint.prices)) return hint.prices;
  if (hint.prices.size() == problem.servers()) {
    if (auto prices = prices_by_hint(problem, routes, audit.shortfall, hint.prices); proves(prices))
      return prices;
  }
  auto prices = least_prices(problem.servers(), price_bounds(problem, routes));
  return prices && proves(*prices) ? prices : std::nullopt;
}

}  // namespace dts
