#include <fmt/core.h>

#include <algorithm>
#include <fstream>

#include "model/io/instance/instance.hpp"
#include "model/io/instance/tableau_reader.hpp"
#include "model/random.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/scratch.hpp"

namespace dts::testing {
namespace {

/// Over a megabyte of floats. `label` is a format for a supplier's number.
std::string long_tableau(const std::string& label, const std::string& line_end) {
  constexpr int kSide = 260;
  Random random{1};
  std::string text = "from";
  for (int j = 0; j < kSide; ++j) text += fmt::format(",D{}", j);
  text += ",supply" + line_end;
  for (int i = 0; i < kSide; ++i) {
    text += fmt::format(fmt::runtime(label), i);
    for (int j = 0; j < kSide; ++j)
      text += random.chance(0.01) ? "," : fmt::format(",{}", random.fraction());
    text += ",2" + line_end;
  }
  text += "demand";
  for (int j = 0; j < kSide; ++j) text += ",1";
  return text;
}

}  // namespace

TEST_CASE("a file that stays on the disk reads as its bytes do") {
  const std::string lines = fmt::format("\"S{{}}{:\n>200}\"\"\"", 'x');
  const auto [text, is_long] = GENERATE_COPY(table<std::string, bool>({
      {long_tableau("S{}", "\n"), true},
      {"\xEF\xBB\xBFsep=,\r\n" + long_tableau("Zürich {}", "\r\n") + "\r\n", true},
      {long_tableau("S{}", "\r"), true},
      {fmt::format("#{:70000}\n", "") + long_tableau(lines, "\n").insert(0, 70000, ' '), true},
      {long_tableau("Z\xFCrich {}", "\n"), false},
      {long_tableau("S{}", "\n") + "\x1A", false},
  }));
  const ScratchFolder folder;
  const auto file = folder.path / "t.csv";
  std::ofstream{file} << text;
  CHECK(io::open_long_text(file).has_value() == is_long);
  const Problem read = io::read_problem(file, {});
  const Problem parsed = make_problem(io::parse_instance(file, text, {}));
  CHECK((read.network->costs == parsed.network->costs));
  CHECK(std::ranges::equal(read.catalog.servers.all(), parsed.catalog.servers.all()));
  CHECK(read.requests == parsed.requests);
}

TEST_CASE("a large table with most routes missing is a matrix, unless they are very few") {
  for (const int every : {4, 12}) {
    std::string text;
    for (int i = 0; i < 300 * 300; ++i)
      (text += i % 301 % every == 0 ? "7" : "inf") += i % 300 == 299 ? "\n" : ",";
    io::ReadOptions options;
    options.layout = io::Layout::kAssignment;
    options.labels = io::Labels::kNone;
    CHECK(io::parse_instance("t.csv", text, options).network->listed == (every == 12));
  }
}

TEST_CASE("a long file's warning of profits is not lost under a title") {
  const ScratchFolder folder;
  const auto file = folder.path / "t.csv";
  std::ofstream{file} << "Plan for June\n"
                      << long_tableau("S{}", "\n").replace(0, 4, fmt::format("{:70000}", "profit"));
  REQUIRE(io::open_long_text(file));
  std::string told;
  io::read_problem(file, {{}, {}, [&](std::string_view line) { told += line; }});
  CHECK_THAT(told, ContainsSubstring("t.csv:2: the table says"));
}

TEST_CASE("a DIMACS file is known behind any length of comments") {
  const ScratchFolder folder;
  const auto file = folder.path / "d.txt";
  std::string text;
  for (int line = 0; line < 1100; ++line) text += fmt::format("c {:x>1000}\n", "");
  std::ofstream{file} << text << "p min 2 1\nn 1 3\nn 2 -3\na 1 2 0 3 5\n";
  REQUIRE(io::open_long_text(file));
  CHECK(io::read_problem(file, {}).total_demand() == 3);
}

TEST_CASE("a fault deep in a long file is refused with its line") {
  const ScratchFolder folder;
  const auto file = folder.path / "t.csv";
  std::string text = long_tableau("S{}", "\n");
  text.insert(text.find(",0.", text.find("\nS199,") + 2000) + 1, "O");
  std::ofstream{file} << text;
  CHECK_THROWS_WITH(io::read_problem(file, {}), ContainsSubstring("t.csv:201: the cost 'O0."));
}

TEST_CASE("a long file that is rewritten meanwhile is refused, and one that is replaced is read") {
  const ScratchFolder folder;
  const auto file = folder.path / "t.csv";
  std::ofstream{file} << long_tableau("S{}", "\n");
  const auto opened = io::open_long_text(file);
  REQUIRE(opened);
  if (GENERATE(true, false)) {
    std::ofstream{file} << "cut short";
    CHECK_THROWS_WITH(io::parse_tableau(*opened, {}), ContainsSubstring("changed while it was"));
  } else {
    std::ofstream{folder.path / "new"} << "another";
    std::filesystem::rename(folder.path / "new", file);
    CHECK(io::parse_tableau(*opened, {}).capacities.size() == 260);
  }
}

}  // namespace dts::testing
