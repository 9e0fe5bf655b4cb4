#include "actors/live/warm_start.hpp"

#include <algorithm>

namespace dts::live {
namespace {

std::vector<ServerId> renumber(const Names& before, const Names& now) {
  std::vector<ServerId> ids;
  for (const std::string& name : before.all()) ids.emplace_back(now.find(name).value_or(kRoot));
  return ids;
}

template <class Visit>
void for_each_request(std::span<const Route> tidy, Visit visit) {
  while (!tidy.empty()) {
    std::size_t count = 1;
    while (count < tidy.size() && tidy[count].request == tidy[0].request) ++count;
    visit(tidy.first(count));
    tidy = tidy.subspan(count);
  }
}

}  // namespace

Amount units_up_to(Decimal number, const Scale& scale, Rounding rounding, Amount most) {
  if (number.digits <= 0) return {};
  return is_less(number, make_decimal(most.units, scale.places))
             ? Amount{to_units(number, scale.places, rounding)}
             : most;
}

Outline outline_of(const LivePlan& last, const Names& servers, const std::vector<bool>& present) {
  const auto id = renumber(last.problem.catalog.servers, servers);
  std::vector<bool> unmet(last.problem.requests.size());
  for (const Route& route : last.plan.shortfall) unmet[route.request] = true;
  std::vector<Amount> loads(servers.size());
  Outline outline;
  Join join;
  for_each_request(last.plan.routes, [&](std::span<const Route> routes) {
    join.servers.clear();
    join.unmet = unmet[routes[0].request];
    for (const Route& route : routes) {
      const ServerId server = id[route.server];
      if (!server.valid() || !present[server]) continue;
      join.servers.push_back(server);
      loads[server] += route.amount;
    }
    if (join.servers.size() + (join.unmet ? 1 : 0) > 1) outline.joins.push_back(join);
  });
  for (const Amount load : loads)
    outline.loads.push_back(make_decimal(load.units, last.problem.amount_scale.places));
  return outline;
}

std::vector<std::size_t> rank_servers(const Problem& problem,
                                      const std::vector<Outline>& outlines) {
  constexpr std::size_t kUnranked = SIZE_MAX;
  std::vector<std::size_t> ranks(problem.servers(), kUnranked);
  std::vector<ServerId> order;
  const auto reach = [&](ServerId server) {
    if (ranks[server] != kUnranked) return;
    ranks[server] = order.size();
    order.push_back(server);
  };
  std::vector<Amount> spare = problem.capacities;
  std::vector<std::vector<const Join*>> joins(problem.servers());
  for (const Outline& outline : outlines) {
    for (ServerId s{0}; s < std::min(outline.loads.size(), spare.size()); ++s)
      spare[s] -= units_up_to(outline.loads[s], problem.amount_scale, Rounding::kUp, spare[s]);
    for (const Join& join : outline.joins) {
      for (const ServerId server : join.servers) {
        joins[server].push_back(&join);
        if (join.unmet) reach(server);
      }
    }
  }
  for (ServerId s{0}; s < spare.size(); ++s) {
    if (spare[s].positive()) reach(s);
  }
  ServerId next_root{0};
  for (std::size_t done = 0; done < ranks.size(); ++done) {
    for (; done == order.size(); ++next_root) reach(next_root);
    for (const Join* join : joins[order[done]]) {
      for (const ServerId server : join->servers) reach(server);
    }
  }
  return ranks;
}

std::vector<Route> carry_routes(const LivePlan& last, const Problem& problem) {
  const Problem& old = last.problem;
  const auto id = renumber(old.catalog.servers, problem.catalog.servers);
  std::vector<Route> carried;
  for (const auto* routes : {&last.plan.routes, &last.plan.shortfall}) {
    for (const Route& route : *routes) {
      const ServerId site = id[old.requests[route.request].site];
      const ServerId server = route.server == kRoot ? kRoot : id[route.server];
      const auto content = problem.catalog.contents.find(old.content_name(route.request));
      if (!site.valid() || !content || server.valid() != route.server.valid()) continue;
      const auto request = problem.find_request(SiteId{site}, ContentId{*content});
      if (!request) continue;
      carried.push_back(
          {*request, server,
           units_up_to(make_decimal(route.amount.units, old.amount_scale.places),
                       problem.amount_scale, Rounding::kDown, problem.requests[*request].demand)});
    }
  }
  tidy_routes(carried);
  return carried;
}

std::vector<Tie> ties_from(const std::vector<Route>& carried, const Problem& problem,
                           const std::vector<std::size_t>& ranks) {
  std::vector<Tie> ties;
  for_each_request(carried, [&](std::span<const Route> routes) {
    const std::size_t first = ties.size();
    for (const Route& route : routes) {
      if (route.server != kRoot &&
          problem.network->cost(problem.requests[route.request], route.server) != kNoRoute)
        ties.push_back({route.request, route.server, route.amount, !ranks.empty()});
    }
    if (ranks.empty() || ties.size() == first || routes.back().server == kRoot) return;
    std::min_element(ties.begin() + first, ties.end(), [&](const Tie& a, const Tie& b) {
      return ranks[a.server] < ranks[b.server];
    })->below = false;
  });
  return ties;
}

}  // namespace dts::live
