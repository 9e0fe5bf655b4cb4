#include "apps/service/feeds/demand_changes.hpp"

#include <algorithm>
#include <cmath>

namespace dts::service {
namespace {

Decimal rounded_rate(double rate) {
  constexpr int kMostPlaces = 6;
  constexpr double kMost = 1e12;
  rate = std::clamp(rate, 0.0, kMost);
  int places = kMostPlaces;
  while (places > 0 && rate * std::pow(10.0, places) >= 10'000) --places;
  return make_decimal(std::llround(rate * std::pow(10.0, places)), places);
}

std::map<std::string, Decimal> bounded_demand(const Rates& rates, const Names& known) {
  std::map<std::string, Decimal> demand;
  std::vector<const Rates::value_type*> strangers;
  for (const auto& entry : rates) {
    if (known.find(entry.first)) {
      demand[entry.first] = rounded_rate(entry.second);
    } else {
      strangers.push_back(&entry);
    }
  }
  std::ranges::stable_sort(strangers, std::greater{}, [](auto* entry) { return entry->second; });
  strangers.resize(std::min(strangers.size(), kMostNewContents));
  for (const auto* entry : strangers) demand[entry->first] = rounded_rate(entry->second);
  return demand;
}

}  // namespace

std::vector<live::Change> changes_towards(const Rates& rates, const std::string& site,
                                          const Draft& instance, const live::Overrides& overrides) {
  const Catalog& catalog = instance.catalog;
  auto demand = bounded_demand(rates, catalog.contents);
  for (const Demand& row : instance.demands) {
    if (catalog.sites[row.site] == site) demand.try_emplace(catalog.contents[row.content]);
  }
  overrides.for_each(live::ChangeKind::kDemand,
                     [&](const live::ChangeKey& key, const live::Override&) {
                       if (key.owner == site) demand.try_emplace(key.subject);
                     });
  std::vector<live::Change> changes;
  for (const auto& [content, amount] : demand) {
    live::ChangeKey key{live::ChangeKind::kDemand, site, content};
    const live::Override* entry = overrides.find(key);
    if (amount != (entry != nullptr ? entry->value : live::value_in(instance, key)))
      changes.push_back({std::move(key), amount});
  }
  return changes;
}

}  // namespace dts::service
