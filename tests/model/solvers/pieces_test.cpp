#include "model/solvers/pieces.hpp"

#include "model/certificate.hpp"
#include "model/draft.hpp"
#include "model/random.hpp"
#include "model/solvers/sequential.hpp"
#include "model/ties.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/lemon.hpp"
#include "tests/support/problems.hpp"

namespace dts::testing {
namespace {

/// Servers and requests are dealt to the regions in turn. Some have no route, or no capacity.
Problem regions(std::uint64_t seed, std::size_t count) {
  constexpr std::size_t kServers = 3000;
  Random random{seed};
  Problem problem;
  std::vector<Arc> arcs;
  for (std::size_t s = 0; s < kServers; ++s) problem.capacities.emplace_back(random.between(0, 9));
  for (SiteId r{0}; r < 2000 + seed % 3 * 500; ++r) {
    problem.requests.push_back({r, ReplicaSetId{r.value}, Amount{random.between(1, 9)}});
    for (std::size_t i = random.below(24); i > 0; --i) {
      const ServerId server{random.below(kServers / count) * count + r % count};
      arcs.push_back({r, server, Cost{random.between(-5, seed % 2 == 0 ? 5 : 5000)}});
    }
  }
  problem.network =
      std::make_shared<Network>(plain_network(kServers, problem.requests.size(), arcs));
  return problem;
}

Solution solve_piece(const Problem& piece, const Control& control) {
  return solve_simplex(piece, FirstPlan::kGreedy, control);
}

}  // namespace

TEST_CASE("separate pieces add up to LEMON's answer, with tied prices, on any number of threads") {
  for (const auto seed : seeds(12)) {
    INFO(replay_hint(seed));
    const Problem problem = regions(seed, std::array{3, 7, 30, 1000}[seed % 4]);
    const auto whole = solve_in_pieces(table_of(problem), {}, solve_piece);
    REQUIRE(whole);
    const Audit audit = audit_routes(problem, whole->routes);
    REQUIRE(audit.objective == solve_with_lemon(problem).objective);
    REQUIRE(whole->stats.history.samples().back().objective == audit.objective);
    REQUIRE(ties_hold(problem, whole->routes, audit.shortfall, whole->hint));
    REQUIRE(solve_simplex(problem, FirstPlan::kGreedy, {}, 3).routes == whole->routes);
  }
}

TEST_CASE("pieces stop at the time limit with a valid plan, and one large piece is left whole") {
  const Problem problem = regions(1, 5);
  const Solution stopped = solve_simplex(problem, FirstPlan::kGreedy, {.time_limit = 0}, 2);
  CHECK(stopped.ending == Ending::kInterrupted);
  CHECK(audit_routes(problem, stopped.routes).objective ==
        stopped.stats.history.samples().back().objective);
  CHECK_FALSE(solve_in_pieces(table_of(regions(1, 1)), {}, solve_piece));
}

}  // namespace dts::testing
