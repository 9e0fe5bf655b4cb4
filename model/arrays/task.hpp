// A transportation problem as arrays, and its answer. docs/python.md states what is promised.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "model/arrays/numbers.hpp"
#include "model/solution.hpp"

namespace dts::arrays {

/// An array, and what its owner calls it, for messages.
struct Argument {
  std::string_view name;
  Numbers numbers;
};

struct Task {
  Argument supply;
  Argument demand;

  /// A row for each supply and a column for each demand, or else one cost for each pair of `ends`.
  Argument costs;
  std::optional<std::pair<Numbers, Numbers>> ends = {};

  bool maximize = false;

  /// If the totals differ by no more than this, both sides are placed in full. More is refused.
  std::optional<double> most_imbalance = {};

  /// For a full table and whole amounts: the least that each supplier must give. All must fit.
  std::vector<std::int64_t> least_loads = {};

  Argument prices = {};  ///< A warm start, or empty.
  bool wants_values = false;
  unsigned threads = 1;
  Control control = {};
};

struct Answer {
  bool is_short = false;
  Wide cost = 0;
  std::optional<Total> exact_cost;  ///< If the costs' type is an integer, and amounts are whole.

  std::vector<Route> routes;  ///< Servers are suppliers, and requests are demands.
  Amount unmet;
  Wide unit = 1;  ///< What one of those amounts stands for.

  std::vector<double> prices;  ///< By supplier. Infinite if a short answer lacks more of it.
  std::vector<double> values;  ///< By demand, if wanted: its least cost plus price.
};

/// Thrown when the task's control says stop.
struct Stopped {};

}  // namespace dts::arrays
