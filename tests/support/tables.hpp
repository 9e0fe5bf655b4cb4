// Families of dense transportation tables.
#pragma once

#include "model/problem.hpp"

namespace dts::testing {

enum class TableKind {
  kUniform,     ///< Independent costs, and random amounts that balance.
  kAssignment,  ///< Independent costs, and every amount 1. The table must be square.
  kGeometric,   ///< Squared distances between random points of a square.
};

Problem random_table(TableKind kind, std::size_t rows, std::size_t columns, std::uint64_t seed);

}  // namespace dts::testing
