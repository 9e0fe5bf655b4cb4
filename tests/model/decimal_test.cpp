#include "model/decimal.hpp"

#include "tests/support/catch.hpp"
#include "tests/support/problems.hpp"

namespace dts::testing {

TEST_CASE("decimals are read and written exactly") {
  const auto again = [](const char* text) { return format_decimal(parse_decimal(text).value()); };
  CHECK(again("0.10") == "0.1");
  CHECK(again("-12.5e3") == "-12500");
  CHECK(again("1E-5") == "0.00001");
  CHECK(again(".5") == "0.5");
  CHECK(again("-0") == "0");
  CHECK(again("123456789012345678") == "123456789012345678");
  CHECK(format_decimal(Total{4'000'000'000'000} * 1'000'000'000, 0) == "4000000000000000000000");
  for (const char* bad : {"", ".", "1e", "1.2.3", "nan", "0x10", "1 ", "--1", "1e99999"}) {
    CHECK_FALSE(parse_decimal(bad));
  }
}

TEST_CASE("only fractions of 15 digits count as floating point") {
  CHECK(parse_decimal("0.333333333333333")->floating);
  CHECK_FALSE(parse_decimal("0.33333333333333")->floating);
  CHECK_FALSE(parse_decimal("333333333333333333")->floating);
  CHECK_FALSE(parse_decimal("1.50000000000000000000000")->floating);
  CHECK(to_units(*parse_decimal("1.0000000000000000000000001"), 11, Rounding::kUp) ==
        100'000'000'001);
}

TEST_CASE("floats round costs to the nearest, capacities up and demands down") {
  const Problem problem = tableau(
      ",a,b,supply\ns,0.6666666666666666,1,0.3333333333333333\ndemand,0.6666666666666666,1.25,\n");
  CHECK(problem.format(problem.network->costs[0]) == "0.66666666667");
  CHECK(problem.format(problem.capacities[0]) == "0.333333333334");
  CHECK(problem.format(problem.requests[0].demand) == "0.66666666666");
  CHECK(problem.format(problem.requests[1].demand) == "1.25");
}

TEST_CASE("a decimal too fine for the range is rounded, and the rest stay exact") {
  const Problem problem = tableau(",a,b,supply\ns,1,1,1000000\ndemand,1.5e-20,0.00000001,\n");
  REQUIRE(problem.requests.size() == 1);
  CHECK(problem.format(problem.requests[0].demand) == "0.00000001");
}

TEST_CASE("a huge capacity does not round demands away") {
  const Problem problem = tableau(",a,supply\ns,1,999999999999\ndemand,0.3333333333333333,\n");
  CHECK(problem.format(problem.requests.at(0).demand) == "0.333333");
  std::vector<std::string> notes;
  cdn("server,capacity\nA,1e18\n", "server,content\n", "site,content,demand\nA,x,0.5\n",
      "from,to,cost\nA,A,0\n", &notes);
  CHECK_THAT(notes.at(0), ContainsSubstring("1 demand(s) became 0"));
}

TEST_CASE("numbers past the limits are refused, not wrapped") {
  CHECK_THROWS_WITH(tableau(",a,supply\ns,1e18,1\ndemand,1,\n"),
                    ContainsSubstring("t.csv:2: a cost of 1e+18 is past"));
  CHECK_THROWS_WITH(tableau(",a,supply\ns,1,1e19\ndemand,1,\n"),
                    ContainsSubstring("t.csv:2: the supply is past"));
  CHECK_THROWS_WITH(tableau(",a,supply\ns,1,3e18\ndemand,3e18,\n"),
                    ContainsSubstring("add up to 6e+18"));
}

}  // namespace dts::testing
