// A solution after the certificate: the only thing that is ever shown to a user.
#pragma once

#include <string>
#include <vector>

#include "model/problem.hpp"
#include "model/solution.hpp"

namespace dts {

enum class Status { kOptimal, kFeasible, kShort, kStopped };

const char* name_of(Status status);

struct Plan {
  Status status = Status::kStopped;
  std::string algorithm;
  Objective objective;
  std::vector<Route> routes;     ///< Tidy.
  std::vector<Route> shortfall;  ///< As routes from the root.
  std::vector<Total> loads;      ///< By server.
  std::vector<Cost> prices;      ///< By server; empty unless the plan is proved.
  Cost surcharge;                ///< Of a step into a reserve. Prices may hold some of these.
  Stats stats;

  bool proved() const { return status == Status::kOptimal || status == Status::kShort; }
  bool scarce(ServerId server) const { return proved() && holds_unmet_cost(prices[server]); }

  /// The part of a price that is cost.
  Cost saving(ServerId server) const;
};

/// The routes may go to the steps of reserves.
/// Runs the certificate. Throws if the routes are invalid, or claimed to be best and are not.
Plan make_plan(const Problem& problem, Solution solution, std::string algorithm,
               unsigned threads = 1);

/// The share of all demand that its own site serves. It is 0 in a plain problem.
double local_share(const Problem& problem, const Plan& plan);

/// Whether any server with capacity could serve the request.
bool is_reachable(const Problem& problem, const Request& request);

/// Why a `short` plan is short.
std::string bottleneck_sentence(const Problem& problem, const Plan& plan);

}  // namespace dts
