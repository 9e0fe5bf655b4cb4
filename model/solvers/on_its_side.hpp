// Solves a full table with its servers as the requests, and its requests as the servers.
//
// "Serve the most, then pay the least" reads the same either way round.
#pragma once

#include "model/solvers/table.hpp"

namespace dts {

/// A pivot's work grows with the servers, and pricing goes by request. So it is, if the table has
/// many servers, or if their costs differ in scale.
bool is_better_turned(const Table& table);

Solution solve_on_its_side(const Problem& problem, const Control& control, const Effort& effort);

}  // namespace dts
