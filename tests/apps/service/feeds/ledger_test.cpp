#include "apps/service/feeds/ledger.hpp"

#include "tests/support/catch.hpp"

namespace dts::testing {

using service::Rates;

TEST_CASE("redirected bytes count only for what the site lately sent there") {
  service::Ledger ledger{10};
  ledger.on_plan({{"B", {{"x", 4}}}}, 0);
  CHECK(ledger.on_report("B", {{{"x", 5}, {"typed", 9}}, 1, 2}, 1) ==
        std::vector<std::string>{"typed"});
  CHECK(ledger.on_report("C", {{{"x", 7}}, 1, 2}, 1).size() == 1);
  CHECK(ledger.total({{"x", 1}}) == Rates{{"x", 6}});
  ledger.on_plan({}, 100);
  CHECK(ledger.on_report("B", {{{"x", 5}}, 140, 2}, 140).empty());
  CHECK(ledger.on_report("B", {{{"x", 5}}, 160, 2}, 160).size() == 1);
  CHECK(ledger.total({}).empty());
}

TEST_CASE("a silent server's figures stay until the plan takes its traffic away") {
  service::Ledger ledger{10};
  ledger.on_plan({{"B", {{"x", 5}}}}, 0);
  ledger.on_report("B", {{{"x", 5}}, 0, 2}, 0);
  ledger.fade_silent_servers(1000);
  CHECK(ledger.total({}) == Rates{{"x", 5}});
  ledger.on_plan({}, 1000);
  ledger.fade_silent_servers(1002);
  CHECK(ledger.total({}) == Rates{{"x", 4}});
  for (int span = 0; span < 4; ++span) ledger.fade_silent_servers(1004);
  CHECK(ledger.total({}).empty());
}

}  // namespace dts::testing
