#include "model/arrays/cells.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "model/draft.hpp"
#include "model/errors.hpp"
#include "model/for_each_processor.hpp"
#include "model/limits.hpp"
#include "model/random.hpp"

namespace dts::arrays {
namespace {

constexpr double kLarge = 0x1.8p52;

/// For numbers below 2^51, and infinite ones.
template <class Real>
Real nearest(Real number) {
  return static_cast<double>(number) + kLarge - kLarge;
}

/// With one sign, an error of 2^-48 in each cost is no more than that in the total.
bool has_fraction(double count) { return std::abs(nearest(count) - count) > 0x1p-48 * count; }

/// By its continued fraction. It is infinite if none up to `most` will do.
double denominator_of(double count, double most) {
  double rest = count;
  for (double before = 0, denominator = 1; denominator <= most;) {
    if (!has_fraction(count * denominator)) return denominator;
    rest = 1 / (rest - std::floor(rest));
    before = std::exchange(denominator, std::floor(rest) * denominator + before);
  }
  return HUGE_VAL;
}

void round_down(std::span<const Wide> costs, Wide factor, Wide most, Cost* cells) {
  for (const Wide cost : costs) {
    const bool is_route = !std::isinf(cost);
    *cells++ = is_route ? Cost{std::llrint(std::floor(std::min(cost * factor, most)))} : kNoRoute;
  }
}

/// Adding a large number leaves the nearest whole one in the sum's last bits. Unlike a conversion,
/// that can be done in vectors on every processor.
DISTTS_FOR_EACH_PROCESSOR void round_down(std::span<const double> costs, double factor, double most,
                                          Cost* cells) {
  for (std::size_t i = 0; i < costs.size(); ++i) {
    const double product = costs[i] * factor;
    const double scaled = product < most ? product : most;
    const double sum = scaled + kLarge;
    const std::int64_t nearest =
        std::bit_cast<std::int64_t>(sum) - std::bit_cast<std::int64_t>(kLarge);
    const std::int64_t below = nearest - (sum - kLarge > scaled ? 1 : 0);
    cells[i].units = std::abs(costs[i]) == HUGE_VAL ? kNoRoute.units : below;
  }
}

}  // namespace

Cells::Cells(const Task& task)
    : task_(task),
      sign_(task.maximize ? -1 : 1),
      suppliers_(task.supply.numbers.rows),
      demands_(task.demand.numbers.rows) {
  const Numbers& costs = task.costs.numbers;
  if (std::max(suppliers_, demands_) > limits::kNodes)
    refuse("{} is past the limit of {} rows or columns", task.costs.name, limits::kNodes);
  if (task.ends) list_pairs();
  needs_wide_ = costs.width > sizeof(double);
  range_ = needs_wide_ ? measure<Wide>() : measure<double>();
  const Wide largest = std::max(range_.highest, -range_.lowest);
  if (costs.kind == Kind::kFloat ? range_.finest < 1e-140 || largest > 1e140 : largest >= 0x1p51) {
    needs_wide_ = true;
    range_ = measure<Wide>();
  }
  are_whole_ = costs.kind != Kind::kFloat;
  if (!are_whole_ && !needs_wide_) find_quantum();
}

/// The quantum is the finest cost, or in a large table a whole part of it.
void Cells::find_quantum() {
  constexpr std::size_t kLargeTable = 10'000;
  const auto finest = static_cast<double>(range_.finest);
  double most_parts = 0x1p26 * finest / static_cast<double>(range_.highest - range_.lowest);
  if ((range_.lowest < 0 && range_.highest > 0) || most_parts < 1) return;
  if (task_.costs.numbers.rows * task_.costs.numbers.columns < kLargeTable) most_parts = 1;
  double parts = 1;
  for_each_block<double>([&](std::span<const double> block) {
    double per_quantum = parts / finest;
    for (const double cost : block) {
      const double count = std::abs(cost) * per_quantum;
      if (!has_fraction(count)) continue;
      parts *= denominator_of(count, most_parts / parts);
      if (parts > most_parts) return false;
      per_quantum = parts / finest;
    }
    return true;
  });
  if (parts > most_parts) return;
  are_whole_ = true;
  quantum_ = finest / parts;
  range_ = {in_quanta(range_.lowest), in_quanta(range_.highest), in_quanta(range_.finest)};
}

/// Of parallel arcs the cheapest counts.
void Cells::list_pairs() {
  const auto& [suppliers, demands] = *task_.ends;
  if (suppliers.rows > limits::kArcs)
    refuse("{} is past the limit of {} routes", task_.costs.name, limits::kArcs);
  std::vector<Pair> given(suppliers.rows);
  std::vector<std::size_t> begin(demands_ + 1);
  for (std::size_t at = 0; at < given.size(); ++at) {
    const auto supplier = static_cast<double>(suppliers.at(at));
    const auto demand = static_cast<double>(demands.at(at));
    if (supplier < 0 || supplier >= static_cast<double>(suppliers_) || demand < 0 ||
        demand >= static_cast<double>(demands_)) {
      refuse("{} has a route from {} to {}, but there are {} supplies and {} demands",
             task_.costs.name, supplier, demand, suppliers_, demands_);
    }
    given[at] = {static_cast<std::uint32_t>(demand), static_cast<std::uint32_t>(supplier), at};
    ++begin[given[at].site + 1];
  }
  std::partial_sum(begin.begin(), begin.end(), begin.begin());
  pairs_.resize(given.size());
  for (const Pair& pair : given) pairs_[begin[pair.site]++] = pair;
  auto first = pairs_.begin();
  for (std::size_t site = 0; site < demands_; ++site) {
    const auto last = pairs_.begin() + static_cast<std::ptrdiff_t>(begin[site]);
    std::sort(std::exchange(first, last), last,
              [](const Pair& a, const Pair& b) { return a.server < b.server; });
  }
  std::size_t kept = 0;
  for (const Pair& pair : pairs_) {
    const Wide cost = listed_cost(pair);
    if (cost == HUGE_VALL) continue;
    if (kept == 0 || pairs_[kept - 1].site != pair.site || pairs_[kept - 1].server != pair.server) {
      pairs_[kept++] = pair;
    } else if (cost < listed_cost(pairs_[kept - 1]) || std::isnan(cost)) {
      pairs_[kept - 1] = pair;
    }
  }
  pairs_.resize(kept);
}

template <class Real, class Use>
void Cells::for_each_block(Use use) const {
  constexpr std::size_t kCells = 4096;
  const std::size_t width = task_.ends ? 1 : suppliers_;
  const std::size_t lines = task_.ends ? pairs_.size() : demands_;
  const std::size_t per_block = std::min(lines, std::max<std::size_t>(8, kCells / (width + 1)));
  std::vector<Real> block(per_block * width);
  const Stopwatch watch;
  for (std::size_t first = 0; first < lines; first += per_block) {
    const std::size_t count = std::min(per_block, lines - first);
    if (task_.ends) {
      for (std::size_t i = 0; i < count; ++i)
        block[i] = static_cast<Real>(task_.costs.numbers.at(pairs_[first + i].at));
    } else {
      task_.costs.numbers.read_columns(first, count, block.data());
    }
    if (quantum_ != 1) {
      for (Real& cost : block) cost = nearest(cost / quantum_);
    }
    if (!use(std::span{block}.first(count * width))) return;
    if (task_.control.progress) task_.control.progress(first, "columns");
    if (task_.control.must_stop(watch)) throw Stopped{};
  }
}

template <class Real>
Range Cells::measure() const {
  constexpr Real kInfinite = std::numeric_limits<Real>::infinity();
  Range range{0, 0, HUGE_VALL};
  for_each_block<Real>([&, sign = Real{sign_}](std::span<const Real> block) {
    Real lowest = 0;
    Real highest = 0;
    Real finest = kInfinite;
    bool is_valid = true;
    for (const Real given : block) {
      const Real cost = sign * given;
      is_valid &= cost > -kInfinite;
      lowest = std::min(lowest, cost);
      if (cost > highest && cost != kInfinite) highest = cost;
      if (std::abs(cost) < finest && cost != 0) finest = std::abs(cost);
    }
    if (!is_valid) {
      refuse("{} contains invalid numeric entries: NaN or {}inf", task_.costs.name,
             task_.maximize ? "" : "-");
    }
    range = {std::min<Wide>(range.lowest, lowest), std::max<Wide>(range.highest, highest),
             std::min<Wide>(range.finest, finest)};
    return true;
  });
  if (std::isinf(range.finest)) range.finest = 1;
  return range;
}

int Cells::exponent_for(Wide cap, std::size_t servers) const {
  const auto most = static_cast<std::uint64_t>(limits::max_cost_units(servers));
  const int bits = std::min(static_cast<int>(std::bit_width(most)) - 1, needs_wide_ ? 63 : 51);
  const int exponent = bits - 1 - std::ilogb(std::max({cap, -range_.lowest, range_.finest}));
  return are_whole_ ? std::min(exponent, 0) : exponent;
}

/// People write a huge cost for no route. A few costs show that, by a wide band with none in it.
Wide Cells::likely_cap() const {
  constexpr std::size_t kSample = 48;
  const Wide low = range_.highest / 0x1p12L;
  const Numbers& costs = task_.costs.numbers;
  if (costs.rows * costs.columns < 8 * kSample) return range_.highest;
  Random random{1};
  Wide top = 0;
  for (std::size_t i = 0; i < kSample; ++i) {
    const std::size_t row = random.below(costs.rows);
    const Wide cost = in_quanta(sign_ * costs.at(row, random.below(costs.columns)));
    if (cost > low && cost < range_.highest / 16) return range_.highest;
    if (cost <= low) top = std::max(top, cost);
  }
  return top > 0 ? 16 * top : range_.highest;
}

Network Cells::make_network() const {
  if (!task_.ends) {
    const bool has_least = !task_.least_loads.empty();
    const std::size_t servers = suppliers_ + (has_least ? 1 : 0);
    const std::size_t sites = demands_ + (has_least ? suppliers_ : 0);
    return dense_network(servers, sites, room_for_table(servers, sites));
  }
  Network network{suppliers_, demands_, std::vector<std::size_t>(demands_ + 1), {}, {}, true};
  for (const Pair& pair : pairs_) {
    network.set_members.emplace_back(pair.server);
    ++network.set_begin[pair.site + 1];
  }
  std::partial_sum(network.set_begin.begin(), network.set_begin.end(), network.set_begin.begin());
  return network;
}

Wide Cells::cost(const Network& network, SiteId site, ServerId server) const {
  if (task_.ends) {
    const auto members = network.members(ReplicaSetId{site});
    const auto found = std::lower_bound(members.begin(), members.end(), server);
    return in_quanta(listed_cost(pairs_[network.set_begin[site] + (found - members.begin())]));
  }
  if (site >= demands_) return server == suppliers_ || server == site - demands_ ? 0 : HUGE_VALL;
  return server == suppliers_ ? HUGE_VALL : in_quanta(sign_ * task_.costs.numbers.at(server, site));
}

void Cells::fill(Network& network, Wide cap, int exponent) const {
  network.costs.clear();
  if (needs_wide_) {
    fill_as<Wide>(network, cap, exponent);
  } else {
    fill_as<double>(network, cap, exponent);
  }
  for (SiteId site{demands_}; site < network.sites; ++site) {
    for (ServerId s{0}; s < network.servers; ++s)
      network.costs.push_back(cost(network, site, s) == 0 ? Cost{} : kNoRoute);
  }
}

template <class Real>
void Cells::fill_as(Network& network, Wide cap, int exponent) const {
  const Real factor = sign_ * std::ldexp(Real{1}, exponent);
  const auto most = static_cast<Real>(std::ldexp(cap, exponent));
  const bool is_padded = network.servers > suppliers_;
  std::vector<Cost> cells;
  for_each_block<Real>([&](std::span<const Real> block) {
    cells.resize(block.size());
    round_down(block, factor, most, cells.data());
    const auto width = static_cast<std::ptrdiff_t>(is_padded ? suppliers_ : block.size());
    for (auto line = cells.begin(); line != cells.end(); line += width) {
      network.costs.insert(network.costs.end(), line, line + width);
      if (is_padded) network.costs.push_back(kNoRoute);
    }
    return true;
  });
}

}  // namespace dts::arrays
