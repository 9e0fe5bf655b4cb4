// The vocabulary of every layer: ids, exact quantities, and the two special costs.
#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>

namespace dts {

/// An index into one kind of table. It converts to an index freely, and from one only on request.
template <class Tag>
struct Id {
  static constexpr std::uint32_t kNone = UINT32_MAX;
  std::uint32_t value = kNone;

  constexpr Id() = default;
  constexpr explicit Id(std::size_t index) : value(static_cast<std::uint32_t>(index)) {}
  constexpr operator std::size_t() const { return value; }
  constexpr bool valid() const { return value != kNone; }
  constexpr Id& operator++() {
    ++value;
    return *this;
  }
};

using ServerId = Id<struct ServerTag>;
using SiteId = Id<struct SiteTag>;
using RequestId = Id<struct RequestTag>;
using ContentId = Id<struct ContentTag>;
using ReplicaSetId = Id<struct ReplicaSetTag>;

/// A decimal scaled to an integer. The problem's `Scale` says how many units make one.
template <class Tag>
struct Quantity {
  std::int64_t units = 0;

  constexpr Quantity() = default;
  constexpr explicit Quantity(std::int64_t count) : units(count) {}
  constexpr auto operator<=>(const Quantity&) const = default;
  constexpr Quantity operator+(Quantity other) const { return Quantity{units + other.units}; }
  constexpr Quantity operator-(Quantity other) const { return Quantity{units - other.units}; }
  constexpr Quantity operator-() const { return Quantity{-units}; }
  constexpr Quantity& operator+=(Quantity other) { return *this = *this + other; }
  constexpr Quantity& operator-=(Quantity other) { return *this = *this - other; }
  constexpr bool positive() const { return units > 0; }
  constexpr bool negative() const { return units < 0; }
};

using Amount = Quantity<struct AmountTag>;
using Cost = Quantity<struct CostTag>;  ///< Also a price, which is a cost per unit too.
using Total = __int128;

constexpr Total operator*(Amount amount, Cost cost) { return Total{amount.units} * cost.units; }

/// The virtual node above all servers. As a source it stands for unmet demand.
inline constexpr ServerId kRoot{};

/// M, the cost of a unit of unmet demand. `max_cost_units` keeps every path of real arcs under M/4.
inline constexpr Cost kUnmetCost{std::int64_t{1} << 61};

/// A missing route. Adding any price leaves it above M and in range, so pricing needs no branch.
inline constexpr Cost kNoRoute{std::int64_t{1} << 62};

/// Whether a price, or the cost of a cycle, holds one M.
constexpr bool holds_unmet_cost(Cost cost) { return cost.units > kUnmetCost.units / 2; }

/// What a plan is judged by: first the demand left unmet, then the cost.
struct Objective {
  Total unmet = 0;
  Total cost = 0;

  constexpr auto operator<=>(const Objective&) const = default;
  constexpr Objective& operator+=(const Objective& other) {
    unmet += other.unmet;
    cost += other.cost;
    return *this;
  }
};

/// The effect of sending `amount` along an arc, or round a cycle, whose cost may hold ±M.
constexpr Objective effect_of(Amount amount, Cost cost) {
  if (holds_unmet_cost(cost)) return {amount.units, amount * (cost - kUnmetCost)};
  if (holds_unmet_cost(-cost)) return {-amount.units, amount * (cost + kUnmetCost)};
  return {0, amount * cost};
}

}  // namespace dts
