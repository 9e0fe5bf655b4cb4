// Runs the protocol classes on one thread in virtual time. A seed replays a run exactly.
#pragma once

#include "actors/protocol/setup.hpp"
#include "actors/registry/trace.hpp"

namespace dts::sim {

/// The time of a message between sites. Within a site it takes none, except in chaos.
enum class Delays {
  kUniform,  ///< 1.
  kCosts,    ///< Half the cost, for costs that are round-trip times.
  kChaos,    ///< Random and heavy-tailed.
};

struct Options {
  Delays delays = Delays::kUniform;
  std::uint64_t seed = 1;
  bool check = true;  ///< Assert DistTS's invariants.
  Tracer tracer = {};

  /// For tests: delays of their own choosing, and an interrupt at a virtual time.
  std::function<double(const Envelope&)> delay = {};
  std::optional<double> interrupt_at = {};
};

/// The one-way time between two sites of a CDN under `Delays::kCosts`.
class CostDelays {
 public:
  explicit CostDelays(const Problem& problem);
  double operator()(ServerId from, ServerId to) const;

 private:
  const Network& network_;
  double per_unit_;
  Cost slowest_;  ///< Stands in for a missing route: control messages still get through.
};

Solution simulate(const Problem& problem, const Settings& settings, const Options& options,
                  const Control& control = {});

}  // namespace dts::sim
