#include "apps/service/feeds/pulse.hpp"

#include "tests/support/catch.hpp"

namespace dts::testing {
namespace {

/// A probe a second, `x` for a failure. Gives the tenths after each, with `*` for all ten.
std::string tenths_after(std::string_view probes) {
  service::Pulse pulse{9};
  std::string seen;
  for (const char probe : probes) {
    const auto now = static_cast<double>(seen.size());
    pulse.add(probe != 'x', now);
    seen += "0123456789*"[pulse.tenths(now)];
  }
  return seen;
}

}  // namespace

TEST_CASE("a server goes down at the third failure, does not flap, and comes back by degrees") {
  CHECK(tenths_after(".xx...x..") == "*********");
  CHECK(tenths_after("x.x.x.x.x..x") == "****00000000");
  CHECK(tenths_after("xxx.............") == "**000123456789**");
}

}  // namespace dts::testing
