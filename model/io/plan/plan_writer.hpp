// A plan as JSON, as CSV, and as one screen for a person.
#pragma once

#include <optional>
#include <vector>

#include "model/io/text/output.hpp"
#include "model/plan.hpp"

namespace dts::io {

inline constexpr int kPlanFormat = 1;

/// What the service adds to a plan's JSON.
struct PlanScope {
  std::uint64_t epoch = 0;
  std::vector<bool> servers;  ///< Those that this process runs.
};

void write_json(Output& out, const Problem& problem, const Plan& plan,
                const PlanScope* scope = nullptr);
void write_csv(Output& out, const Problem& problem, const Plan& plan);
void write_summary(Output& out, const Problem& problem, const Plan& plan);

}  // namespace dts::io
