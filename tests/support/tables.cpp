#include "tests/support/tables.hpp"

#include <fmt/core.h>

#include "model/draft.hpp"
#include "model/random.hpp"

namespace dts::testing {

Problem random_table(TableKind kind, std::size_t rows, std::size_t columns, std::uint64_t seed) {
  constexpr std::int64_t kSide = 1000;
  Random random{seed};
  std::vector<std::pair<std::int64_t, std::int64_t>> points(rows + columns);
  for (auto& point : points) point = {random.between(0, kSide), random.between(0, kSide)};
  std::vector<Cost> costs;
  for (std::size_t column = 0; column < columns; ++column) {
    for (std::size_t row = 0; row < rows; ++row) {
      const auto dx = points[row].first - points[rows + column].first;
      const auto dy = points[row].second - points[rows + column].second;
      costs.emplace_back(kind == TableKind::kGeometric ? dx * dx + dy * dy
                                                       : random.between(1, 10'000));
    }
  }
  std::vector<std::int64_t> supplies(rows, 1);
  std::vector<std::int64_t> demands(columns, 1);
  if (kind != TableKind::kAssignment) {
    std::int64_t total = 0;
    for (auto& demand : demands)
      total += demand = random.between(1, 1000) * (1 + static_cast<std::int64_t>(rows / columns));
    for (total -= std::ssize(supplies); total > 0;) {
      const auto share = std::min(total, random.between(1, 400));
      supplies[random.below(rows)] += share;
      total -= share;
    }
  }
  Draft draft;
  draft.catalog.contents.add("");
  for (std::size_t row = 0; row < rows; ++row) {
    draft.catalog.servers.add(fmt::format("S{}", row + 1));
    draft.capacities.push_back(make_decimal(supplies[row], 0));
  }
  for (SiteId site{0}; site < columns; ++site) {
    draft.catalog.sites.add(fmt::format("D{}", site + 1));
    draft.demands.push_back({site, ContentId{0}, make_decimal(demands[site], 0)});
  }
  draft.network = std::make_shared<Network>(dense_network(rows, columns, std::move(costs)));
  return make_problem(std::move(draft));
}

}  // namespace dts::testing
