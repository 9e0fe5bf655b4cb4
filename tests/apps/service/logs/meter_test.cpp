#include "apps/service/logs/meter.hpp"

#include "model/random.hpp"
#include "tests/support/catch.hpp"

namespace dts::testing {
namespace {

/// In bytes a second, of lines that have 1,000 bytes each.
std::int64_t rate_of(const std::vector<std::int64_t>& stamps, std::optional<std::int64_t> window) {
  logs::Meter meter{window};
  for (const std::int64_t second : stamps) meter.add(second, "a", 1000);
  meter.end_file();
  return static_cast<std::int64_t>(meter.result().bits_per_second.at("a") / 8);
}

std::vector<std::int64_t> steady_stamps(std::int64_t first, std::int64_t last) {
  std::vector<std::int64_t> stamps;
  for (std::int64_t second = first; second <= last; ++second)
    stamps.insert(stamps.end(), 10, second);
  return stamps;
}

}  // namespace

TEST_CASE("a window keeps the last seconds, in whatever order lines come") {
  CHECK(rate_of({95, 0, 100, 90, 91}, 10) == 300);
  auto stamps = steady_stamps(100, 200);
  const auto older = steady_stamps(0, 99);
  stamps.insert(stamps.end(), older.begin(), older.end());
  CHECK(rate_of(stamps, 10) == 10'000);
  Random random{1};
  for (std::size_t i = 1; i < stamps.size(); ++i) std::swap(stamps[i], stamps[random.below(i + 1)]);
  CHECK(rate_of(stamps, 10) == 10'000);
}

TEST_CASE("a window as long as the log changes nothing") {
  CHECK(rate_of({0, 10}, 10) == 200);
  CHECK(rate_of({0, 10}, std::nullopt) == 200);
}

TEST_CASE("a line with a wrong clock stretches no span, wherever it stands") {
  for (const std::int64_t stray : {3600, -3600}) {
    for (const std::size_t place : {0, 500, 1010}) {
      auto stamps = steady_stamps(0, 100);
      stamps.insert(stamps.begin() + static_cast<std::ptrdiff_t>(place), stray);
      CHECK(rate_of(stamps, 30) == 10'000);
      CHECK(rate_of(stamps, std::nullopt) == 10'110);
    }
  }
}

TEST_CASE("downloads that are stamped with their start count when they end") {
  for (const std::int64_t seconds : {3, 20, 300}) {
    std::vector<std::int64_t> stamps;
    for (std::int64_t now = 0; now < 600; ++now)
      stamps.insert(stamps.end(), {now, now - seconds, now - seconds});
    CHECK(rate_of(stamps, 6) == 3000);
  }
}

}  // namespace dts::testing
