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

/// Points on a line or in a plane, which the seed may shift, repeat, or keep to near neighbours. It
/// may bar routes or make them huge, and amounts may be equal, skewed, tiny, spare or short.
Problem awkward_points(std::uint64_t seed, std::size_t rows, std::size_t columns, bool sparse);

}  // namespace dts::testing
