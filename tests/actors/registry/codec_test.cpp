#include "actors/protocol/codec.hpp"

#include <set>

#include "actors/live/notes.hpp"
#include "actors/runtime/processes/node_notes.hpp"
#include "model/draft.hpp"
#include "model/random.hpp"
#include "tests/support/catch.hpp"

namespace dts::testing {
namespace {

constexpr std::size_t kCodecServers = 200;

/// Gives every field a value of its own, so that a field that is dropped or swapped shows.
struct Filler {
  Random& random;

  template <class T>
  void operator()(T& value) const {
    if constexpr (std::is_enum_v<T>) {
      value = static_cast<T>(random.below(static_cast<std::size_t>(T::kLast) + 1));
    } else if constexpr (std::is_same_v<T, bool>) {
      value = random.chance(0.5);
    } else if constexpr (std::is_same_v<T, Total>) {
      value = Total{random.between(-1000, 1000)} * (Total{1} << 100) + random.between(0, 1000);
    } else if constexpr (std::is_arithmetic_v<T>) {
      value = static_cast<T>(random.next());
    } else if constexpr (std::is_same_v<T, std::string>) {
      value = std::string{"n\0\xFF", 3} + std::to_string(random.next());
    } else {
      for_each_field(value, *this);
    }
  }
  template <class Tag>
  void operator()(Id<Tag>& id) const {
    id = Id<Tag>{std::is_same_v<Id<Tag>, ReplicaSetId> ? 0 : random.below(kCodecServers)};
  }
  void operator()(Amount& amount) const { amount.units = random.between(0, kUnmetCost.units); }
  void operator()(Decimal& number) const {
    number = {random.between(-1000, 1000), static_cast<int>(random.between(-30, 30)),
              random.chance(0.5)};
  }
  void operator()(Cost& cost) const {
    cost.units = random.between(-kUnmetCost.units, kUnmetCost.units);
  }
  template <class T>
  void operator()(std::vector<T>& values) const {
    values.resize(random.below(4));
    for (T& value : values) (*this)(value);
  }
  template <class... Ts>
  void operator()(std::variant<Ts...>& variant) const {
    std::size_t tag = random.below(sizeof...(Ts));
    ((tag-- == 0 ? (*this)(variant.template emplace<Ts>()) : void()), ...);
  }
};

/// Compares without the codec.
struct SameFields {
  template <class T>
  bool operator()(const T& a, const T& b) const {
    if constexpr (std::equality_comparable<T>) {
      return a == b;
    } else {
      return std::apply(
          [&](const auto&... ours) {
            return std::apply([&](const auto&... theirs) { return ((*this)(ours, theirs) && ...); },
                              FieldsOf<T>::tie(b));
          },
          FieldsOf<T>::tie(a));
    }
  }
  template <class T>
  bool operator()(const std::vector<T>& a, const std::vector<T>& b) const {
    return std::equal(a.begin(), a.end(), b.begin(), b.end(), *this);
  }
  template <class... Ts>
  bool operator()(const std::variant<Ts...>& a, const std::variant<Ts...>& b) const {
    return a.index() == b.index() &&
           std::visit([&]<class T>(const T& ours) { return (*this)(ours, std::get<T>(b)); }, a);
  }
};

template <class Variant>
void check_round_trips(const Network& network) {
  Random random{1};
  std::set<std::size_t> types;
  for (int i = 0; i < 1000; ++i) {
    Variant message;
    Filler{random}(message);
    types.insert(message.index());
    const std::string bytes = encode(message);
    INFO("type " << message.index());
    REQUIRE(SameFields{}(message, decode<Variant>(bytes, network)));
    REQUIRE_THROWS(decode<Variant>(bytes.substr(0, random.below(bytes.size())), network));
  }
  CHECK(types.size() == std::variant_size_v<Variant>);
}

}  // namespace

TEST_CASE("every message survives a round trip, field by field") {
  const Network network = dense_network(kCodecServers, kCodecServers, {});
  check_round_trips<Message>(network);
  check_round_trips<runtime::NodeNote>(network);
  check_round_trips<live::TeamNote>(network);
  check_round_trips<live::Note>(network);
}

TEST_CASE("what is out of range does not get past the decoder") {
  const Network network = dense_network(3, 3, {});
  const auto arrives = [&](const Message& message) { decode<Message>(encode(message), network); };
  CHECK_NOTHROW(arrives(Gather{{{RequestId{0}, ServerId{2}, Amount{1}}}}));
  CHECK_THROWS(arrives(Gather{{{RequestId{0}, ServerId{3}, Amount{1}}}}));
  CHECK_THROWS(arrives(Gather{{{RequestId{0}, kRoot, Amount{1}}}}));
  CHECK_THROWS(arrives(Spare{Amount{-1}}));
  CHECK_THROWS(arrives(Varv{{kNoRoute, 0}}));
  CHECK_THROWS(arrives(Serve{{{RequestId{0}, Amount{1}, Cost{}, static_cast<Claim>(3)}}}));
  CHECK_THROWS(decode<Message>(encode(std::uint64_t{kMessageTypes}), network));
  CHECK_THROWS(decode<std::vector<Cost>>(encode(std::uint64_t{1} << 40), network));
}

}  // namespace dts::testing
