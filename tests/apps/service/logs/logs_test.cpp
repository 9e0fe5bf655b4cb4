#include "apps/service/logs/access_log.hpp"
#include "apps/service/logs/meter.hpp"
#include "model/io/text/url.hpp"
#include "tests/support/catch.hpp"

namespace dts::testing {

TEST_CASE("access log lines are read") {
  const auto line = logs::parse_access(
      R"(::1 - a [b] [01/Jan/1970:01:00:10 +0100] "GET http://h/a%20b\x22/c?d HTTP/1.1" 200 7 "-" "x")");
  REQUIRE(line);
  CHECK(line->second == 10);
  CHECK(line->bytes == 7);
  CHECK(io::percent_decoded(logs::first_segment(line->url)) == "a b\"");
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

}  // namespace dts::testing
