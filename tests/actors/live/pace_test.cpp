#include "actors/live/pace.hpp"

#include "tests/support/catch.hpp"

namespace dts::testing {
namespace {

/// Seconds until the verdict on a peer with this round trip changes, in an epoch that never ends.
double seconds_to_verdict(live::Pace& pace, double& now, double round_trip) {
  const double began = now;
  for (double answer_at = -1; now < began + 1000; now += 0.125) {
    if (answer_at >= 0 && now >= answer_at) {
      pace.on_answer(now);
      answer_at = -1;
    }
    if (pace.judge(now - began, now)) break;
    if (pace.ask(now)) answer_at = now + round_trip;
  }
  pace.on_answer(now);
  return now - began;
}

}  // namespace

TEST_CASE("a far peer is not slow, however long an epoch takes") {
  live::Pace pace{30};
  double now = 0;
  CHECK(seconds_to_verdict(pace, now, 0.375) == 1000);
}

TEST_CASE("a slow peer is left out after the stated time, and for longer each time") {
  live::Pace pace{30};
  double now = 0;
  CHECK(seconds_to_verdict(pace, now, 0.75) == 30);
  CHECK(seconds_to_verdict(pace, now, 0.75) == 1000);
  CHECK(pace.is_slow());
  CHECK(seconds_to_verdict(pace, now, 0.125) <= 30);
  CHECK(seconds_to_verdict(pace, now, 2000) == 30);
  CHECK(seconds_to_verdict(pace, now, 0.125) == 60);
  CHECK_FALSE(pace.is_slow());
}

}  // namespace dts::testing
