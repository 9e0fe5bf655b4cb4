#include "model/solvers/heuristics.hpp"

#include "model/solvers/basis.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/problems.hpp"

namespace dts::testing {

constexpr const char* kWorkedTableau =
    ",A,B,C,D,supply\n"
    "P,8,6,10,9,35\n"
    "Q,9,12,13,7,50\n"
    "R,14,9,16,5,40\n"
    "demand,45,20,30,30,\n";

TEST_CASE("Northwest Corner, step by step") {
  const Problem problem = tableau(kWorkedTableau);
  CHECK(show_routes(problem, northwest_corner(problem)) ==
        "P>A:35 "  // P is empty, and A still wants 10: go down.
        "Q>A:10 "  // A is full, and Q has 40: go right.
        "Q>B:20 "  // B is full, and Q has 20: go right.
        "Q>C:20 "  // Q is empty, and C still wants 10: go down.
        "R>C:10 "  // C is full, and R has 30: go right.
        "R>D:30");
}

TEST_CASE("Minimum Cost, step by step") {
  const Problem problem = tableau(kWorkedTableau);
  CHECK(show_routes(problem, minimum_cost(problem)) ==
        "R>D:30 "   // Cost 5. D is full, and R has 10.
        "P>B:20 "   // Cost 6. B is full, and P has 15.
        "P>A:15 "   // Cost 8, as 7 is in a full column. P is empty.
        "Q>A:30 "   // Cost 9. A is full, and Q has 20.
        "Q>C:20 "   // Cost 13. Q is empty.
        "R>C:10");  // Cost 16 is all that is left.
}

TEST_CASE("when a row and a column run out together, a zero cell keeps the tree") {
  const Problem problem =
      tableau(",A,B,C,supply\nP,3,1,4,10\nQ,2,5,6,20\nR,7,8,2,5\ndemand,10,20,5,\n");
  // Each allocation empties its row and fills its column at once.
  CHECK(show_routes(problem, northwest_corner(problem)) == "P>A:10 Q>B:20 R>C:5");
  // P is empty at cost 1. At cost 2, A goes before C, and R and C run out together. Then cost 5.
  CHECK(show_routes(problem, minimum_cost(problem)) == "P>B:10 Q>A:10 R>C:5 Q>B:10");

  Basis basis{problem.capacities, 3};
  for (const Request& request : problem.requests)
    basis.add_request(request.demand, basis.root(), kUnmetCost);
  for (const Route& route : northwest_corner(problem)) {
    CHECK(basis.grant({route.request.value + 1, route.server.value, Cost{}}));
  }
  basis.link_tree();
  CHECK(basis.is_strongly_feasible_tree());
}

TEST_CASE("a heuristic never uses a missing route") {
  const Problem problem = tableau(",A,B,supply\nP,1,2,5\nQ,3,,5\ndemand,5,5,\n");
  CHECK(show_routes(problem, northwest_corner(problem)) == "P>A:5");
  CHECK(show_routes(problem, minimum_cost(problem)) == "P>A:5");
}

}  // namespace dts::testing
