#include "apps/service/balancers/split.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace dts::balancers {
namespace {

std::vector<std::string> backend_names(const Names& servers) {
  constexpr std::size_t kLongest = 60;
  std::vector<std::string> names;
  std::set<std::string> taken{kFallback};
  for (const std::string& server : servers.all()) {
    std::string stem = server.substr(0, kLongest);
    std::replace_if(
        stem.begin(), stem.end(),
        [](unsigned char c) { return c > 0x7F || (std::isalnum(c) == 0 && c != '-'); }, '_');
    std::string name = stem;
    for (int copy = 2; !taken.insert(lower_case(name)).second; ++copy)
      name = fmt::format("{}_{}", stem, copy);
    names.push_back(name);
  }
  return names;
}

void add_own_server(const Problem& problem, SiteId site, SitePlan& plan) {
  const auto holds = [&](ReplicaSetId set) {
    return std::ranges::binary_search(problem.network->members(set), ServerId{site.value},
                                      std::less{});
  };
  const Catalog& catalog = problem.catalog;
  OwnServer& own = plan.own.emplace(
      OwnServer{plan.backends[site], !problem.capacities[site].positive(), kFallback});
  if (own.is_drained) return;
  if (holds(catalog.origins)) own.for_unknown = own.backend;
  for (ContentId c{0}; c < catalog.contents.size(); ++c) {
    const std::string backend = holds(catalog.replicas[c]) ? own.backend : kFallback;
    if (backend != own.for_unknown && !problem.find_request(site, c))
      plan.contents.push_back({catalog.contents[c], {{backend, kBalancerParts}}});
  }
}

}  // namespace

std::vector<Share> split_request(const Problem& problem, std::span<const Route> tidy_routes,
                                 RequestId request, std::uint32_t whole) {
  const Amount demand = problem.requests[request].demand;
  std::vector<Share> shares;
  std::vector<std::pair<Total, std::size_t>> remainders;
  std::uint32_t left = whole;
  const auto add = [&](ServerId server, Amount amount) {
    const Total scaled = Total{amount.units} * whole;
    remainders.emplace_back(-(scaled % demand.units), shares.size());
    shares.push_back({server, static_cast<std::uint32_t>(scaled / demand.units)});
    left -= shares.back().parts;
  };
  Amount unmet = demand;
  for (auto route = std::partition_point(tidy_routes.begin(), tidy_routes.end(),
                                         [&](const Route& r) { return r.request < request; });
       route != tidy_routes.end() && route->request == request; ++route) {
    add(route->server, route->amount);
    unmet -= route->amount;
  }
  add(kRoot, unmet);
  std::sort(remainders.begin(), remainders.end());
  for (std::uint32_t i = 0; i < left; ++i) ++shares[remainders[i].second].parts;
  std::erase_if(shares, [](const Share& share) { return share.parts == 0; });
  return shares;
}

SitePlan plan_for_site(const Problem& problem, std::span<const Route> tidy_routes, SiteId site) {
  SitePlan plan{{}, backend_names(problem.catalog.servers)};
  for (RequestId r{0}; r < problem.requests.size(); ++r) {
    if (problem.requests[r].site != site) continue;
    ContentSplit& split = plan.contents.emplace_back(ContentSplit{problem.content_name(r), {}});
    for (const Share& share : split_request(problem, tidy_routes, r, kBalancerParts)) {
      split.targets.push_back(
          {share.server == kRoot ? kFallback : plan.backends[share.server], share.parts});
    }
  }
  if (!problem.catalog.urls.empty()) add_own_server(problem, site, plan);
  return plan;
}

}  // namespace dts::balancers
