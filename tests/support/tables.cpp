#include "tests/support/tables.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "model/draft.hpp"
#include "model/random.hpp"

namespace dts::testing {
namespace {

Problem problem_of(const std::vector<std::int64_t>& supplies,
                   const std::vector<std::int64_t>& demands, Network network) {
  Draft draft;
  draft.catalog.contents.add("");
  for (std::size_t row = 0; row < supplies.size(); ++row) {
    draft.catalog.servers.add(fmt::format("S{}", row + 1));
    draft.capacities.push_back(make_decimal(supplies[row], 0));
  }
  for (SiteId site{0}; site < demands.size(); ++site) {
    draft.catalog.sites.add(fmt::format("D{}", site + 1));
    draft.demands.push_back({site, ContentId{0}, make_decimal(demands[site], 0)});
  }
  draft.network = std::make_shared<Network>(std::move(network));
  return make_problem(std::move(draft));
}

std::int64_t pick(Random& random, std::initializer_list<std::int64_t> choices) {
  return choices.begin()[random.below(choices.size())];
}

}  // namespace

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
  return problem_of(supplies, demands, dense_network(rows, columns, std::move(costs)));
}

Problem awkward_points(std::uint64_t seed, std::size_t rows, std::size_t columns, bool sparse) {
  Random random{seed};
  const std::int64_t side = pick(random, {3, 30, 1000, 100'000});
  const std::int64_t height = pick(random, {0, side, side});
  const std::int64_t shift = sparse ? 0 : pick(random, {0, 0, side / 2, 3 * side});
  const std::int64_t bonus = pick(random, {0, 0, side * side});
  const double barred = 0.3 * static_cast<double>(pick(random, {0, 0, 0, 1, 3}));
  const Cost instead = random.chance(0.5) ? kNoRoute : Cost{10'000'000'000'000};
  std::vector<std::pair<std::int64_t, std::int64_t>> points(rows + columns);
  for (auto& point : points) point = {random.between(0, side), random.between(0, height)};
  std::sort(points.begin(), points.begin() + static_cast<std::ptrdiff_t>(rows));
  std::sort(points.begin() + static_cast<std::ptrdiff_t>(rows), points.end());
  std::vector<Arc> arcs;
  for (SiteId column{0}; column < columns; ++column) {
    for (std::size_t i = 0; i < (sparse ? 8 : rows); ++i) {
      const ServerId row{sparse ? (column * rows / columns + random.below(40)) % rows : i};
      const auto dx = points[row].first - points[rows + column].first + shift;
      const auto dy = points[row].second - points[rows + column].second;
      const Cost cost = random.chance(barred) ? instead : Cost{dx * dx + dy * dy - bonus};
      if (cost != kNoRoute) arcs.push_back({column, row, cost});
    }
  }
  const std::int64_t bits = pick(random, {0, 0, 3, 40});
  const auto amounts = [&](std::size_t count) {
    std::vector<std::int64_t> all(count);
    for (auto& amount : all) amount = random.between(1, 1LL << random.between(0, bits));
    return all;
  };
  std::vector<std::int64_t> supplies = amounts(rows);
  std::vector<std::int64_t> demands = amounts(columns);
  if (random.chance(0.6)) {
    const auto spare =
        std::reduce(supplies.begin(), supplies.end()) - std::reduce(demands.begin(), demands.end());
    (spare > 0 ? demands : supplies)[0] += std::abs(spare);
  }
  return problem_of(supplies, demands, plain_network(rows, columns, std::move(arcs)));
}

}  // namespace dts::testing
