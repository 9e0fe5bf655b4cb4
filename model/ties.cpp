#include "model/ties.hpp"

#include <algorithm>

namespace dts {
namespace {

bool has_route(std::span<const Route> routes, const PriceTie& tie) {
  if (routes.empty()) return false;
  const auto key = [](RequestId r, ServerId s) { return std::uint64_t{r.value} << 32 | s.value; };
  const std::uint64_t wanted = key(tie.request, tie.source);
  const Route* at = routes.data();
  for (std::size_t left = routes.size(); left > 1; left -= left / 2)
    at += key(at[left / 2].request, at[left / 2].server) <= wanted ? left / 2 : 0;
  return key(at->request, at->server) == wanted;
}

}  // namespace

bool ties_hold(const Problem& problem, std::span<const Route> routes,
               std::span<const Route> shortfall, const PriceHint& hint) {
  const std::size_t servers = problem.servers();
  const auto is_in_range = [](Cost price) {
    return !price.negative() && price.units <= kUnmetCost.units + kUnmetCost.units / 2;
  };
  if (hint.prices.size() != servers || hint.ties.size() != servers ||
      !std::all_of(hint.prices.begin(), hint.prices.end(), is_in_range))
    return false;
  const auto offer = [&](RequestId r, ServerId s) {
    return s == kRoot ? kUnmetCost : problem.network->cost(problem.requests[r], s) + hint.prices[s];
  };
  for (ServerId s{0}; s < servers; ++s) {
    const PriceTie& tie = hint.ties[s];
    if (hint.prices[s] == Cost{}) continue;
    if (!has_route(tie.source == kRoot ? shortfall : routes, tie)) return false;
    const Cost own = offer(tie.request, s);
    if (own > kUnmetCost || own != offer(tie.request, tie.source)) return false;
  }
  std::vector<ServerId> visitor(servers);
  for (ServerId start{0}; start < servers; ++start) {
    ServerId at = start;
    for (; at.valid() && !visitor[at].valid();
         at = hint.prices[at] == Cost{} ? kRoot : hint.ties[at].source)
      visitor[at] = start;
    if (at.valid() && visitor[at] == start) return false;
  }
  return true;
}

}  // namespace dts
