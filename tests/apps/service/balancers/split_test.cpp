#include "apps/service/balancers/haproxy.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/problems.hpp"

namespace dts::testing {

TEST_CASE("shares add up exactly") {
  const Problem problem = tableau(",A,supply\nP,1,1\nQ,1,1\ndemand,3,\n");
  const std::vector<Route> routes{{RequestId{0}, ServerId{0}, Amount{1}},
                                  {RequestId{0}, ServerId{1}, Amount{1}}};
  const auto shares = balancers::split_request(problem, routes, RequestId{0}, 1'000'000);
  REQUIRE(shares.size() == 3);
  CHECK((shares[0].parts == 333'334 && shares[1].parts == 333'333 && shares[2].parts == 333'333));
  CHECK(shares[2].server == kRoot);
}

TEST_CASE("each of HAProxy's draws matches one line, in the plan's proportions") {
  const auto entries =
      balancers::haproxy_entries({{{"a", {{"P", 6251}, {"Q", 1}, {"fallback", 3748}}}}, {}});
  std::map<std::string, int> hits;
  for (int draw = 10'000; draw < 20'000; ++draw) {
    const std::string key = "61." + std::to_string(draw);
    for (const std::string& entry : entries) {
      if (key.starts_with(entry.substr(0, entry.find(' '))))
        ++hits[entry.substr(entry.find(' ') + 1)];
    }
  }
  CHECK(hits == std::map<std::string, int>{{"P", 6251}, {"Q", 1}, {"fallback", 3748}});
}

TEST_CASE("backend names are safe and distinct") {
  const Problem problem =
      tableau(",A,supply\nNew York,1,1\nnew_york,1,1\nFallback,1,1\n$x;,1,1\ndemand,1,\n");
  CHECK(balancers::plan_for_site(problem, {}, SiteId{0}).backends ==
        std::vector<std::string>{"New_York", "new_york_2", "Fallback_2", "_x_"});
}

}  // namespace dts::testing
