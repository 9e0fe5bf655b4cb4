#pragma once

#include <string>

#include "model/problem.hpp"

namespace dts::testing {

/// The numbers alone, row by row.
inline std::string numbers_of(const Problem& problem) {
  std::string text;
  for (ServerId s{0}; s < problem.servers(); ++s) {
    for (const Request& request : problem.requests) {
      const Cost cost = problem.network->cost(request, s);
      text += (cost == kNoRoute ? "-" : problem.format(cost)) + " ";
    }
    text += "| " + format_decimal(problem.stated_capacity(s)) + " / ";
  }
  for (const Request& request : problem.requests) text += problem.format(request.demand) + " ";
  return text;
}

}  // namespace dts::testing
