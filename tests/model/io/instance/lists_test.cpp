#include "model/io/instance/plain_folder.hpp"
#include "model/io/instance/tableau_reader.hpp"
#include "numbers_of.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/problems.hpp"

namespace dts::testing {
namespace {

constexpr const char* kTwoByThree = "4 7 - | 20 / 6 2.5 8 | inf / 12 18 24 ";
constexpr const char* kNamedSupplies = "Plant,Supply\nP,20\nQ,inf\n";
constexpr const char* kNamedDemands = "A,12\nB,18\nC,24\n";
constexpr const char* kRoutes = "Plant,Market,Cost\nP,A,4\nP,B,7\nQ,A,6\nQ,B,2.5\nQ,C,8\n";
constexpr const char* kBareMatrix = "4,7,\n6,2.5,8\n";

Problem three_files(const char* supplies, const char* demands, const std::string& costs,
                    const Notify& notify = {}) {
  return make_problem(io::parse_plain_files(
      {{"supply.csv", supplies}, {"demand.csv", demands}, {"costs.csv", costs}}, {{}, {}, notify}));
}

}  // namespace

TEST_CASE("a list of routes may carry its amounts") {
  const std::string text = GENERATE(
      "from,to,cost,supply,demand\nP,A,4,20,12\nP,B,7,20,18\nQ,A,6,inf,12\nQ,B,2.5,inf,18\nQ,C,8,"
      "inf,24\n",
      "Our "
      "routes\nDemand;Customer;Plant;Supply;Rate\n12;A;P;20;4\n18;B;P;;7\n;A;Q;inf;6\n;B;Q;;2,"
      "5\n24;C;Q;;8\n",
      "i j cost supply demand\n1 1 4 20 12\n1 2 7 20 18\n2 1 6 inf 12\n2 2 2.5 inf 18\n2 3 8 inf "
      "24\n1 3 x 20 24\n");
  INFO(text);
  CHECK(numbers_of(tableau(text)) == kTwoByThree);
  const io::ReadOptions options{{}, io::Layout::kAssignment, {}};
  CHECK(numbers_of(make_problem(io::parse_tableau({"t", "who,job,hours\nP,A,4\nQ,B,5\n"},
                                                  options))) == "4 - | 1 / - 5 | 1 / 1 1 ");
}

TEST_CASE("a title is no header of a list") {
  CHECK(numbers_of(tableau("Cost,per,ton\n,A,supply\nP,4,20\ndemand,12\n")) == "4 | 20 / 12 ");
}

TEST_CASE("a list that contradicts itself is refused") {
  const std::string list = "from,to,cost,supply,demand\nP,A,4,20,12\n";
  CHECK_THROWS_WITH(tableau(list + "P,B,7,21,18\n"),
                    "t.csv:3: the supply of 'P' is 21 here and 20 on line 2; make them agree");
  CHECK_THROWS_WITH(tableau(list + "P,A,5,20,12\n"),
                    StartsWith("t.csv:3: a second, different cost"));
  CHECK_THROWS_WITH(tableau(list + "P,B,7,20\n"), "t.csv:3: no row gives the demand of 'B'");
  CHECK_THROWS_WITH(tableau(list + "Total,,4,20,12\n"), StartsWith("t.csv:3: this row is a total"));
  CHECK_THROWS_WITH(tableau("from,to,cost,supply,demand\nP,A,4O,20,12\n"),
                    StartsWith("t.csv:2: the cost '4O'"));
  CHECK_THROWS_WITH(tableau(kRoutes), ContainsSubstring("has no column 'supply'"));
}

TEST_CASE("supplies and demands may stand beside a list or a matrix") {
  const auto [supplies, demands, costs] = GENERATE(table<const char*, const char*, const char*>({
      {kNamedSupplies, kNamedDemands, kRoutes},
      {kNamedSupplies, "A,B,C\n12,18,24\n", "A,P,4\nB,P,7\nA,Q,6\nB,Q,2.5\nC,Q,8\n"},
      {"20,inf\n", "12\n18\n24\n", kBareMatrix},
      {"supply\n20\ninf\n", "demand 12 18 24\n", "4 6\n7 2.5\n- 8\n"},
      {",0\n0,20\n1,inf\n", ",demand\n0,12\n1,18\n2,24\n", ",0,1,2\n0,4,7,\n1,6,2.5,8\n"},
      {kNamedSupplies, kNamedDemands, kBareMatrix},
      {"Q,inf\nP,20\n", "C;24\nA;12\nB;18\n", ",A,B,C\nP,4,7,\nQ,6,2.5,8\n"},
      {"id,supply\n9,inf\n5,20\n", "id,demand\n30,12\n10,18\n20,24\n",
       "id,30,10,20\n5,4,7,\n9,6,2.5,8\n"},
  }));
  INFO(supplies << demands << costs);
  CHECK(numbers_of(three_files(supplies, demands, costs)) == kTwoByThree);
}

TEST_CASE("three files that do not fit each other are refused") {
  CHECK_THROWS_WITH(three_files("20,30\n", "1,2\n", kBareMatrix),
                    "costs.csv:1: the matrix has 2 by 3 costs, for 2 supplies and 2 demands");
  CHECK_THROWS_WITH(three_files(kNamedSupplies, kNamedDemands, kRoutes + std::string{"Q,c,1\n"}),
                    StartsWith("costs.csv:7: unknown site 'c'"));
  CHECK_THROWS_WITH(three_files("P,20\nQ,30\nTotal,50\n", kNamedDemands, kRoutes),
                    StartsWith("supply.csv:3: this row is the total"));
  CHECK_THROWS_WITH(three_files("Plant,Supply\nP,2O\nQ,30\n", kNamedDemands, kRoutes),
                    StartsWith("supply.csv:2: the supply '2O'"));
  CHECK_THROWS_WITH(three_files("20\n30\n", kNamedDemands, "from,to,cost\nP,A,1\n"),
                    ContainsSubstring("needs its name"));
}

TEST_CASE("a supplier's own cost is not dropped in silence") {
  std::string notes;
  three_files("Plant,Fixed cost,Capacity\nP,900,20\nQ,800,30\n", kNamedDemands, kRoutes,
              [&](const std::string& note) { notes += note; });
  CHECK_THAT(notes, ContainsSubstring("supply.csv:1: the column 'Fixed cost' is not modelled"));
}

}  // namespace dts::testing
