// A full table in which many of a request's routes have its highest cost, as truncated distances
// do.
//
// So many ties defeat every shortlist. But it matters only which of the cheaper routes are used. So
// those alone are kept, and one more server offers each request its ceiling. What that server gets
// is then dealt out to the others' spare capacity, where it costs the same.
#pragma once

#include <optional>

#include "model/problem.hpp"
#include "model/solvers/table.hpp"

namespace dts {

/// The share of the routes that are at their ceiling, in a sample of the requests. A huge stand-in
/// for a missing route is no ceiling, since a plan avoids it. Nor is there one where many costs tie
/// for the least as well, which shortlists handle.
double share_at_ceiling(const Table& table);

/// Has `solve` solve the problem of the cheaper routes, which it may borrow from. Nothing if a
/// route is missing, or if demand must go short and the ceilings differ.
std::optional<Solution> solve_below_ceiling(const Table& table, bool as_lists,
                                            const Control& control,
                                            const std::function<Solution(const Problem&)>& solve);

}  // namespace dts
