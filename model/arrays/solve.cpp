#include "model/arrays/solve.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "model/arrays/amounts.hpp"
#include "model/arrays/cells.hpp"
#include "model/arrays/zoom.hpp"
#include "model/errors.hpp"
#include "model/solvers/sequential.hpp"

namespace dts::arrays {
namespace {

/// Neumaier's sum, since large costs may cancel.
class Sum {
 public:
  void add(Wide term) {
    const Wide next = sum_ + term;
    lost_ += std::abs(sum_) >= std::abs(term) ? sum_ - next + term : term - next + sum_;
    sum_ = next;
  }
  Wide value() const { return sum_ + lost_; }

 private:
  Wide sum_ = 0;
  Wide lost_ = 0;
};

/// What a plan comes to in the true costs.
struct Account {
  Wide cost = 0;
  Wide rounded_off = 0;
  Wide dearest = 0;  ///< Of the arcs in use, slivers aside.
  Wide dearest_sliver = 0;
  Amount capped;  ///< The flow on capped arcs, which the other figures leave out.
};

class ArraySolver {
 public:
  explicit ArraySolver(const Task& task)
      : task_(task),
        amounts_(whole_amounts(task)),
        cells_(task),
        network_(std::make_shared<Network>(cells_.make_network())),
        is_exact_(task.costs.numbers.kind != Kind::kFloat) {
    problem_.network = network_;
    problem_.capacities = amounts_.supply;
    problem_.requests.reserve(network_->sites);
    for (SiteId site{0}; site < amounts_.demand.size(); ++site)
      add_request(site, amounts_.demand[site]);
    if (!task.least_loads.empty()) add_least_loads();
  }

  Answer run() {
    constexpr Wide kFarAbove = 0x1p16;
    solve_under(is_exact_ ? cells_.range().highest : cells_.likely_cap());
    if (account_.capped > amounts_.sliver) solve_under(cells_.range().highest);
    while (true) {
      const Wide top = std::max({account_.dearest, cells_.range().finest, -cells_.range().lowest});
      if (top * kFarAbove >= (is_close() ? account_.dearest_sliver : cap_)) break;
      const Wide old_cap = cap_;
      solve_under(top * 0x1p8L);
      if (account_.capped <= amounts_.sliver) continue;
      solve_under(old_cap);
      break;
    }
    while (!is_close()) {
      zoom_.magnify(problem_, plan_, *network_,
                    [&](SiteId site, ServerId s) { return capped_cost(site, s); });
      solve_whole({});
      ensure(zoom_.upholds(problem_, plan_), "a best plan is near one for rounded costs");
    }
    return answer();
  }

 private:
  void add_request(SiteId site, Amount demand) {
    if (demand.positive())
      problem_.requests.push_back({site, ReplicaSetId{network_->listed ? site.value : 0}, demand});
  }

  void add_least_loads() {
    Amount rest{static_cast<std::int64_t>(problem_.total_demand())};
    for (std::size_t s = 0; s < amounts_.supply.size(); ++s) {
      const Amount least{task_.least_loads[s]};
      add_request(SiteId{amounts_.demand.size() + s}, amounts_.supply[s] - least);
      rest -= least;
    }
    ensure(!rest.negative(), "the least loads fit");
    problem_.capacities.push_back(rest);
  }

  Wide capped_cost(SiteId site, ServerId server) const {
    return std::min(cells_.cost(*network_, site, server), cap_);
  }

  bool is_close() const {
    return account_.rounded_off <= (is_exact_ ? 0 : 0x1p-31L * std::abs(account_.cost));
  }

  void solve_under(Wide cap) {
    cap_ = cap;
    zoom_ = Zoom{cells_.exponent_for(cap, network_->servers)};
    cells_.fill(*network_, cap, zoom_.exponent());
    solve_whole(warm_prices());
  }

  /// Least loads make prices negative, but only their differences matter then.
  std::vector<Cost> warm_prices() const {
    const Numbers& given = task_.prices.numbers;
    if (given.rows == 0) return {};
    std::vector<Wide> prices(network_->servers);
    given.read_columns(0, 1, prices.data());
    if (std::any_of(prices.begin(), prices.end(), [](Wide price) { return !(price > -HUGE_VALL); }))
      refuse("{} contains NaN or -inf", task_.prices.name);
    const Wide lowest = std::min(Wide{0}, *std::min_element(prices.begin(), prices.end()));
    std::vector<Cost> whole;
    whole.reserve(prices.size());
    for (const Wide price : prices) {
      const Wide scaled = std::min<Wide>(
          std::ldexp((price - lowest) / cells_.quantum(), zoom_.exponent()), 0x1p58L);
      whole.push_back(std::isinf(price) ? kUnmetCost : Cost{std::llrint(scaled)});
    }
    return whole;
  }

  void solve_whole(const std::vector<Cost>& prices) {
    Control control = task_.control;
    control.lends_costs = true;
    plan_ = make_plan(problem_,
                      solve_simplex(problem_, FirstPlan::kGreedy, control, task_.threads, prices),
                      "simplex", task_.threads);
    if (!plan_.proved()) throw Stopped{};
    account_ = {};
    Sum cost;
    const Wide factor = std::ldexp(Wide{1}, zoom_.exponent());
    for (const Route& route : plan_.routes) {
      const Wide each = cells_.cost(*network_, problem_.requests[route.request].site, route.server);
      if (each > cap_) {
        account_.capped += route.amount;
        continue;
      }
      const auto amount = static_cast<Wide>(route.amount.units);
      cost.add(amount * each);
      account_.rounded_off += amount * rounding_of(each, factor);
      Wide& dearest = route.amount > amounts_.sliver ? account_.dearest : account_.dearest_sliver;
      dearest = std::max(dearest, each);
    }
    account_.cost = cost.value();
  }

  static Wide rounding_of(Wide cost, Wide factor) {
    return cost - std::floor(cost * factor) / factor;
  }

  double in_own_units(Wide cost) const { return static_cast<double>(cost * cells_.quantum()); }

  Answer answer() const {
    Answer answer;
    answer.unit = amounts_.unit;
    answer.is_short = plan_.objective.unmet > amounts_.sliver.units;
    if (answer.is_short) answer.unmet = Amount{static_cast<std::int64_t>(plan_.objective.unmet)};
    const int sign = task_.maximize ? -1 : 1;
    answer.cost = sign * account_.cost * cells_.quantum() * amounts_.unit + 0;
    if (is_exact_ && amounts_.unit == 1) answer.exact_cost = 0;
    answer.routes.reserve(plan_.routes.size());
    for (const auto& [request, server, amount] : plan_.routes) {
      const SiteId site = problem_.requests[request].site;
      if (site >= amounts_.demand.size()) continue;
      const bool matters = answer.exact_cost || account_.capped.positive();
      const Wide each = matters ? cells_.cost(*network_, site, server) : 0;
      if (each > cap_) continue;
      answer.routes.push_back({RequestId{site}, server, amount});
      if (answer.exact_cost) *answer.exact_cost += sign * static_cast<Total>(each) * amount.units;
    }
    const std::vector<Wide> prices = true_prices(answer.is_short);
    for (std::size_t s = 0; s < amounts_.supply.size(); ++s)
      answer.prices.push_back(
          in_own_units(prices[s] - (task_.least_loads.empty() ? 0 : prices.back())));
    if (task_.wants_values) answer.values = values_under(prices, answer.routes);
    return answer;
  }

  /// Where only a sliver is unmet, any price that keeps all others away will do for M.
  std::vector<Wide> true_prices(bool is_short) const {
    std::vector<Wide> prices(problem_.servers());
    Wide enough = cap_ - cells_.range().lowest;
    for (ServerId s{0}; s < prices.size(); ++s) {
      prices[s] = zoom_.true_price(plan_, s);
      enough = std::max(enough, std::abs(prices[s]));
    }
    for (ServerId s{0}; s < prices.size(); ++s) {
      if (plan_.scarce(s)) prices[s] += is_short ? HUGE_VALL : 3 * enough;
    }
    return prices;
  }

  std::vector<double> values_under(const std::vector<Wide>& prices,
                                   const std::vector<Route>& routes) const {
    const Wide factor = std::ldexp(Wide{1}, zoom_.exponent());
    std::vector<double> values(amounts_.demand.size(), HUGE_VAL);
    for (const Route& route : routes) {
      const Wide each = cells_.cost(*network_, SiteId{route.request}, route.server);
      values[route.request] = in_own_units(each - rounding_of(each, factor) + prices[route.server]);
    }
    for (SiteId site{0}; site < values.size(); ++site) {
      if (values[site] != HUGE_VAL) continue;
      Wide least = HUGE_VALL;
      for (const ServerId s : network_->members(ReplicaSetId{network_->listed ? site.value : 0}))
        least = std::min(least, cells_.cost(*network_, site, s) + prices[s]);
      values[site] = in_own_units(least);
    }
    return values;
  }

  const Task& task_;
  Amounts amounts_;
  Cells cells_;
  std::shared_ptr<Network> network_;
  bool is_exact_;
  Problem problem_;
  Wide cap_ = 0;
  Zoom zoom_{0};
  Plan plan_;
  Account account_;
};

void check_shapes(const Task& task) {
  const Numbers& costs = task.costs.numbers;
  const std::size_t suppliers = task.supply.numbers.rows;
  const std::size_t demands = task.demand.numbers.rows;
  ensure(task.ends ? task.ends->first.rows == costs.rows && task.ends->second.rows == costs.rows
                   : costs.rows == suppliers && costs.columns == demands,
         "there is a cost for each pair");
  if (const std::size_t prices = task.prices.numbers.rows; prices != 0 && prices != suppliers)
    refuse("{} has {} entries, but needs {}", task.prices.name, prices, suppliers);
}

}  // namespace

Answer solve(const Task& task) {
  check_shapes(task);
  return ArraySolver{task}.run();
}

}  // namespace dts::arrays
