// The proof that a plan is valid and best. It shares no code with any solver.
//
// Take any prices p >= 0, and let v(r) be the least of M and of c(s,r) + p(s). Then
// Σ demand(r) v(r) - Σ capacity(s) p(s) is at most cost + M · unmet, for every valid plan. The
// difference is a sum of terms that are never negative, one per request and one per server. A
// plan is best if all are zero, and each term can be checked by the site that owns it.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "model/problem.hpp"
#include "model/solution.hpp"

namespace dts {

/// What some routes add up to.
struct Audit {
  Objective objective;
  std::vector<Total> loads;             ///< By server.
  std::vector<Route> shortfall;         ///< Unmet demand, as routes from the root.
  std::vector<std::string> violations;  ///< The first few, as sentences.
  std::size_t violation_count = 0;

  bool valid() const { return violation_count == 0; }
  void add_violation(std::string sentence);
};

/// Checks tidy routes against replicas, costs, demands and capacities.
Audit audit_routes(const Problem& problem, std::span<const Route> routes);

/// The requests' terms: whether all flow, unmet demand included, takes a cheapest arc. The
/// routes must be valid.
bool routes_are_cheapest(const Problem& problem, std::span<const Route> routes, const Audit& audit,
                         std::span<const Cost> prices, unsigned threads = 1);

/// A server's term: its load fits, and it has a price only if it is full.
bool price_is_due(Amount capacity, Total load, Cost price);

/// The least prices that prove valid routes best, or nothing if they are not the best.
/// A solver's hint makes that faster, and never changes the result.
std::optional<std::vector<Cost>> certify(const Problem& problem, std::span<const Route> routes,
                                         const Audit& audit, const PriceHint& hint = {},
                                         unsigned threads = 1);

}  // namespace dts
