#include "apps/library/access.hpp"
#include "model/arrays/solve.hpp"

namespace distts {
namespace {

using dts::arrays::Kind;
using dts::arrays::Numbers;

template <class T>
Numbers view_of(const T* first, std::size_t count, std::size_t stride = sizeof(T)) {
  const Kind kind = std::is_floating_point_v<T> ? Kind::kFloat
                    : std::is_signed_v<T>       ? Kind::kSigned
                                                : Kind::kUnsigned;
  return {first, kind, sizeof(T), count, static_cast<std::ptrdiff_t>(stride)};
}

template <class T>
Transport<T> solve_arrays(const std::vector<T>& supply, const std::vector<T>& demand,
                          const Numbers& costs,
                          const std::optional<std::pair<Numbers, Numbers>>& ends,
                          const TransportOptions& options) {
  dts::arrays::Task task{{"supply", view_of(supply.data(), supply.size())},
                         {"demand", view_of(demand.data(), demand.size())},
                         {ends ? "arcs" : "costs", costs},
                         ends,
                         options.maximize};
  task.prices = {"prices", view_of(options.prices.data(), options.prices.size())};
  dts::arrays::Answer answer = with_public_errors([&] { return dts::arrays::solve(task); });
  const auto real = [&](dts::Amount amount) {
    return static_cast<T>(static_cast<dts::arrays::Wide>(amount.units) * answer.unit);
  };
  Transport<T> plan{answer.is_short ? Status::short_of_capacity : Status::optimal,
                    answer.exact_cost ? Number{dts::format_decimal(*answer.exact_cost, 0)}
                                      : Number{static_cast<double>(answer.cost)},
                    real(answer.unmet),
                    {},
                    std::move(answer.prices)};
  plan.flows.reserve(answer.routes.size());
  for (const dts::Route& route : answer.routes)
    plan.flows.push_back({route.server, route.request, real(route.amount)});
  return plan;
}

}  // namespace

template <class T>
Transport<T> transport(const std::vector<T>& supply, const std::vector<T>& demand, const T* costs,
                       const TransportOptions& options) {
  Numbers table = view_of(costs, supply.size(), demand.size() * sizeof(T));
  table.columns = demand.size();
  table.column_stride = sizeof(T);
  return solve_arrays(supply, demand, table, std::nullopt, options);
}

template <class T>
Transport<T> transport(const std::vector<T>& supply, const std::vector<T>& demand,
                       const std::vector<Arc<T>>& arcs, const TransportOptions& options) {
  const auto field = [&](auto member) {
    return view_of(arcs.empty() ? nullptr : &(arcs[0].*member), arcs.size(), sizeof(Arc<T>));
  };
  return solve_arrays(supply, demand, field(&Arc<T>::value),
                      std::pair{field(&Arc<T>::from), field(&Arc<T>::to)}, options);
}

using Whole = std::int64_t;
template Transport<Whole> transport(const std::vector<Whole>&, const std::vector<Whole>&,
                                    const Whole*, const TransportOptions&);
template Transport<Whole> transport(const std::vector<Whole>&, const std::vector<Whole>&,
                                    const std::vector<Arc<Whole>>&, const TransportOptions&);
template Transport<double> transport(const std::vector<double>&, const std::vector<double>&,
                                     const double*, const TransportOptions&);
template Transport<double> transport(const std::vector<double>&, const std::vector<double>&,
                                     const std::vector<Arc<double>>&, const TransportOptions&);

}  // namespace distts
