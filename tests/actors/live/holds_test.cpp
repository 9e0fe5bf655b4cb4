#include "actors/live/holds.hpp"

#include "tests/support/catch.hpp"

namespace dts::testing {
namespace {

live::Footprint footprint_of_x(std::uint64_t epoch, std::int64_t load, bool left = false) {
  return {"X", epoch, 0, left, {{"S", make_decimal(load, 0)}}};
}

}  // namespace

TEST_CASE("a footprint covers every plan that the balancer may be following") {
  live::OwnLoads own;
  const auto load_after = [&](std::uint64_t epoch, std::int64_t load) {
    own.propose(epoch, {{"X", {{"S", make_decimal(load, 0)}}}});
    return format_decimal(own.greatest("X").at(0).amount);
  };
  own.inherit(footprint_of_x(1, 5));
  CHECK(load_after(2, 9) == "9");
  CHECK(load_after(3, 2) == "5");  // Epoch 2 never took effect.
  for (std::uint64_t epoch = 4; epoch < 100; ++epoch) {
    own.on_published(epoch - 1);
    CHECK(load_after(epoch, 1) == "5");
  }
  own.confirm(98);
  CHECK(load_after(100, 1) == "1");
}

TEST_CASE("a hold runs out, unless the site gives a sign of life") {
  live::Holds holds{120, {}, 0};
  holds.learn(footprint_of_x(1, 5));
  CHECK(holds.plan_without({"X"}, 10).at(0).is_active());
  CHECK(holds.next_end(10) == 130);
  CHECK_FALSE(holds.are_stale(129));
  CHECK(holds.are_stale(130));
  holds.observe("X", {true, {}}, 100);
  CHECK_FALSE(holds.are_stale(1000));
  holds.observe("X", {}, 1000);
  CHECK(holds.next_end(1000) == 1120);
}

TEST_CASE("a restart neither renews a hold nor revives one") {
  live::Holds before{120, {}, 0};
  before.learn(footprint_of_x(1, 5));
  before.plan_without({"X"}, 0);
  CHECK(live::Holds{120, before.all(100), 7}.next_end(7) == 27);
  CHECK(before.end_all() == std::vector<std::string>{"X"});
  CHECK_FALSE(live::Holds{120, before.all(100), 0}.plan_without({"X"}, 0).at(0).is_active());
}

TEST_CASE("a team goes by the newest record, and only a goodbye or a sign keeps a server in use") {
  const auto agreed = live::agree_on_holds({{footprint_of_x(1, 5), 0, true, true},
                                            {footprint_of_x(2, 7, true), 500, false, false},
                                            {footprint_of_x(2, 7, true), 3, true, false}});
  REQUIRE(agreed.size() == 1);
  CHECK(agreed[0].footprint.loads == footprint_of_x(2, 7).loads);
  live::Holds holds{120, {}, 0};
  holds.adopt(agreed, 0);
  CHECK(holds.may_use(agreed[0]));
  holds.observe("X", {false, false}, 0);
  CHECK_FALSE(holds.may_use(agreed[0]));
}

}  // namespace dts::testing
