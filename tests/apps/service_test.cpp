#include <unistd.h>

#include <catch2/catch.hpp>
#include <fstream>

#include "apps/balancers/haproxy.hpp"
#include "apps/logs/access_log.hpp"
#include "apps/logs/meter.hpp"
#include "apps/service/state.hpp"
#include "model/io/text/text.hpp"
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

TEST_CASE("access log lines are read") {
  const auto line = logs::parse_access(
      R"(::1 - a [b] [01/Jan/1970:01:00:10 +0100] "GET http://h/a%20b\x22/c?d HTTP/1.1" 200 7 "-" "x")");
  REQUIRE(line);
  CHECK(line->second == 10);
  CHECK(line->bytes == 7);
  CHECK(logs::percent_decoded(logs::first_segment(line->url)) == "a b\"");
  CHECK(logs::parse_access(R"(h - - [01/Jan/2026:00:00:00 +0000] "-" 400 -)").value().url.empty());
  CHECK_FALSE(logs::parse_access(R"(h - - [31/Feb/2026:00:00:00 +0000] "GET /a" 200 1)"));
  CHECK_FALSE(logs::parse_access(R"(h - - [01/Jan/2026:00:00:00 +0000] "GET /a" 200)"));
}

TEST_CASE("a window keeps the last seconds, in whatever order lines come") {
  logs::Meter meter{10};
  for (const std::int64_t second : {95, 0, 100, 90, 91}) meter.add(second, "a", 10);
  CHECK((meter.bits_per_second().at("a") == 3 * 80 / 10));
}

TEST_CASE("a window as long as the log changes nothing") {
  for (logs::Meter meter : {logs::Meter{10}, logs::Meter{std::nullopt}}) {
    for (const std::int64_t second : {0, 10}) meter.add(second, "a", 10);
    CHECK((meter.bits_per_second().at("a") == 16));
  }
}

TEST_CASE("state of format 1 opens whole, and is written back the same") {
  const std::filesystem::path stored = DISTTS_TESTS_DIR "/apps/state-format-1.json";
  const auto folder =
      std::filesystem::temp_directory_path() / ("distts-state-" + std::to_string(getpid()));
  std::filesystem::create_directories(folder);
  std::filesystem::copy_file(stored, folder / "state.json");
  Names servers;
  servers.add("Paris");
  const service::StateFolder state{folder, servers, {true}, {}};
  CHECK(state.epoch() == 7);
  CHECK(format_decimal(state.ledger().demands.at({ServerId{0}, "a \"b\""})) == "0.25");
  CHECK(format_decimal(state.ledger().capacities.at(ServerId{0})) == "1000");
  CHECK(state.ledger().replicas.size() == 2);
  CHECK(state.ledger().demands.size() == 1);  // Lima is not this node's, and is only kept.
  state.save(state.ledger(), 7);
  CHECK(io::read_bytes(folder / "state.json") == io::read_bytes(stored));
  std::filesystem::remove_all(folder);
}

}  // namespace dts::testing
