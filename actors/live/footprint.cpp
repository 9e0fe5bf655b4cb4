#include "actors/live/footprint.hpp"

#include <algorithm>

namespace dts::live {
namespace {

void raise_load(Decimal& load, Decimal least) { load = std::max(load, least, is_less); }

}  // namespace

void OwnLoads::inherit(const Footprint& footprint) {
  for (const Load& load : footprint.loads)
    raise_load(plans_[published_][footprint.site][load.server], load.amount);
}

void OwnLoads::propose(std::uint64_t epoch, SiteLoads loads) {
  constexpr std::size_t kMostPlans = 16;
  plans_.erase(plans_.upper_bound(published_), plans_.end());
  if (plans_.size() == kMostPlans) {  // The balancer is away. The two oldest become one.
    const auto oldest = plans_.extract(plans_.begin());
    for (const auto& [site, of_site] : oldest.mapped()) {
      for (const auto& [server, amount] : of_site)
        raise_load(plans_.begin()->second[site][server], amount);
    }
  }
  plans_[epoch] = std::move(loads);
}

std::vector<Load> OwnLoads::greatest(const std::string& site) const {
  std::map<std::string, Decimal> most;
  for (const auto& [epoch, loads] : plans_) {
    const auto of_site = loads.find(site);
    if (of_site == loads.end()) continue;
    for (const auto& [server, amount] : of_site->second) raise_load(most[server], amount);
  }
  std::vector<Load> loads;
  loads.reserve(most.size());
  for (const auto& [server, amount] : most) loads.push_back({server, amount});
  return loads;
}

}  // namespace dts::live
