// The paper's three experiments, on one instance.
#pragma once

#include <string>
#include <vector>

#include "model/plan.hpp"

namespace dts::experiments {

struct Run {
  Objective objective;
  Stats stats;
};

/// Counts come from the simulator with uniform delays, so they repeat. Times come from CAF.
struct Comparison {
  std::string name;
  const Problem* problem = nullptr;
  Objective mcm;
  std::vector<Objective> distinit;  ///< Ten runs, whose messages arrive in different orders.
  Run sequential;                   ///< From the Minimum Cost start.
  Run distts;
  Run auction;
  Stats distts_timed;
  Stats auction_timed;
};

Comparison compare(std::string name, const Problem& problem, unsigned threads);

}  // namespace dts::experiments
