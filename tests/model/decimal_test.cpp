#include "model/decimal.hpp"

#include <fmt/core.h>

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

TEST_CASE("a decimal is taken off the start of a text, with either mark") {
  std::string_view text = "-1,50e1;2";
  CHECK(take_decimal(text, ',') == Decimal{-15, 0});
  CHECK(text == ";2");
  CHECK_FALSE(take_decimal(text, ','));
  CHECK(text == ";2");
}

TEST_CASE("a decimal is rounded rightly, however many of its digits go") {
  const std::int64_t large = 9'000'000'000'000'000'001;
  CHECK(to_units({large, -18}, 0, Rounding::kNearest) == 9);
  CHECK(to_units({large, -19}, 0, Rounding::kNearest) == 1);
  CHECK(to_units({large, -20}, 0, Rounding::kNearest) == 0);
  CHECK(to_units({large, -99}, 0, Rounding::kUp) == 1);
  CHECK(to_units({-large, -99}, 0, Rounding::kDown) == -1);
}

TEST_CASE("decimals are compared exactly") {
  const std::vector<Decimal> rising{
      {},      {1, -30},  {999'999'999'999'999'999, -18}, {1, 0}, {1'000'000'000'000'000'001, -18},
      {4, 18}, kUnlimited};
  for (std::size_t i = 0; i < rising.size(); ++i) {
    for (std::size_t j = 0; j < rising.size(); ++j) CHECK(is_less(rising[i], rising[j]) == (i < j));
  }
}

TEST_CASE("a capacity above all demand rounds nothing, and stays as it was stated") {
  for (const std::string vast : {"500000000000000000", "4000000000000000000", "inf"}) {
    std::vector<std::string> notes;
    const Problem problem =
        cdn(fmt::format("server,capacity\nA,{0}\nB,0.0000625\nC,{0}\n", vast), "server,content\n",
            "site,content,demand\nA,x,0.001\nB,x,70\n", "server,site,cost\nA,B,1\nA,C,1\n", &notes);
    CHECK(problem.format(problem.requests.at(0).demand) == "0.001");
    CHECK(problem.format(problem.capacities[1]) == "0.0000625");
    CHECK((problem.capacities[0].units > problem.total_demand()));
    CHECK(format_decimal(problem.stated_capacity(ServerId{0})) == vast);
    CHECK(format_decimal(make_draft(problem).capacities[2]) == vast);
    for (const std::string& note : notes) CHECK_THAT(note, !ContainsSubstring("rounded"));
  }
  CHECK(tableau(",a,supply\ns,1,Inf\nt,1,2\ndemand,1,\n").stated_capacity(ServerId{0}) ==
        kUnlimited);
  CHECK(tableau("1,2,inf\n3,4,2\n1,1,\n").stated_capacity(ServerId{0}) == kUnlimited);
  CHECK_THROWS(tableau(",a,supply\ns,1,1\ndemand,inf,\n"));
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
  const Problem problem = tableau(",a,b,supply\ns,1,1,1000000\ndemand,1.5e-20,100.00000001,\n");
  REQUIRE(problem.requests.size() == 1);
  CHECK(problem.format(problem.requests[0].demand) == "100.00000001");
}

TEST_CASE("a huge capacity does not round demands away") {
  const Problem problem = tableau(",a,supply\ns,1,999999999999\ndemand,0.3333333333333333,\n");
  CHECK(problem.format(problem.requests.at(0).demand) == "0.333333333333");
}

TEST_CASE("a demand that is rounded away is reported") {
  std::vector<std::string> notes;
  cdn("server,capacity\nA,1\n", "server,content\n", "site,content,demand\nA,x,0.5\nA,y,1e18\n",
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
