// Lets the codec and the trace walk a struct's fields.
//
// The list is a structured binding, so a field that is left out of it does not compile.
#pragma once

#include <tuple>

#include "model/decimal.hpp"
#include "model/network.hpp"
#include "model/prices.hpp"
#include "model/solution.hpp"

#define DISTTS_FIELDS(...)                                 \
  static constexpr const char* kFieldNames = #__VA_ARGS__; \
  template <class Self>                                    \
  static auto tie(Self& self) {                            \
    auto& [__VA_ARGS__] = self;                            \
    return std::tie(__VA_ARGS__);                          \
  }

#define DISTTS_MESSAGE(Name, ...)             \
  static constexpr const char* kName = #Name; \
  DISTTS_FIELDS(__VA_ARGS__)

/// A message with no fields.
#define DISTTS_SIGNAL(Name)                               \
  struct Name {                                           \
    static constexpr const char* kName = #Name;           \
    static constexpr const char* kFieldNames = "";        \
    static auto tie(const Name&) { return std::tuple{}; } \
  }

namespace dts {

template <class T>
struct FieldsOf : T {};

// The model's structs that travel in messages.
template <>
struct FieldsOf<Route> {
  DISTTS_FIELDS(request, server, amount)
};
template <>
struct FieldsOf<Request> {
  DISTTS_FIELDS(site, replicas, demand)
};
template <>
struct FieldsOf<Objective> {
  DISTTS_FIELDS(unmet, cost)
};
template <>
struct FieldsOf<Decimal> {
  DISTTS_FIELDS(digits, exponent, floating)
};
template <>
struct FieldsOf<NumberProfile> {
  DISTTS_FIELDS(places_seen, magnitude, largest, sum)
};
template <>
struct FieldsOf<PriceBound> {
  DISTTS_FIELDS(from, to, gap)
};

template <class T, class Visit>
void for_each_field(T& value, Visit visit) {
  std::apply([&](auto&... field) { (visit(field), ...); },
             FieldsOf<std::remove_const_t<T>>::tie(value));
}

}  // namespace dts
