#include "apps/service/api/lookup.hpp"

#include "apps/service/balancers/split.hpp"
#include "model/io/text/json.hpp"

namespace dts::service {
namespace {

constexpr int kSharePlaces = 6;
constexpr std::uint32_t kShareParts = 1'000'000;

/// A server of no capacity is a pure client, or has been drained, so it is passed over.
ServerId cheapest_server(const live::LivePlan& live, const Request& request) {
  ServerId best;
  Cost least = kNoRoute;
  live.problem.network->for_each_route(request, [&](ServerId server, Cost cost) {
    const Cost sum = cost + live.plan.prices[server];
    const bool better = sum < least || (sum == least && server.value == request.site.value);
    if (!better || !live.problem.capacities[server].positive()) return;
    least = sum;
    best = server;
  });
  return best;
}

}  // namespace

std::optional<std::string> look_up(const live::LivePlan& live, SiteId site,
                                   const std::string& content) {
  const Problem& problem = live.problem;
  const Catalog& catalog = problem.catalog;
  const auto known = catalog.contents.find(content);
  const auto request = known ? problem.find_request(site, ContentId{*known}) : std::nullopt;
  std::vector<balancers::Share> shares;
  if (request) {
    shares = balancers::split_request(problem, live.plan.routes, *request, kShareParts);
  } else {
    const ServerId server =
        cheapest_server(live, {site, known ? catalog.replicas[*known] : catalog.origins, {}});
    if (!server.valid()) return std::nullopt;
    shares = {{server, kShareParts}};
  }
  std::string servers;
  std::uint32_t unmet = 0;
  for (const balancers::Share& share : shares) {
    if (share.server == kRoot) {
      unmet = share.parts;
    } else {
      servers += fmt::format(R"({}{{"server": {}, "share": {}}})", servers.empty() ? "" : ", ",
                             io::json_string(catalog.servers[share.server]),
                             format_decimal(share.parts, kSharePlaces));
    }
  }
  return fmt::format("{{\"epoch\": {}, \"planned\": {}, \"servers\": [{}], \"unmet\": {}}}\n",
                     live.epoch.number, request.has_value(), servers,
                     format_decimal(unmet, kSharePlaces));
}

}  // namespace dts::service
