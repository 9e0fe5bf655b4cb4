// The invariants of DistTS, asserted from outside the actors.
#pragma once

#include <span>
#include <vector>

#include "actors/distts/messages.hpp"
#include "actors/sim/plain_actors.hpp"

namespace dts::sim {

/// Throws unless the steps, one per server and then one per request, are a strongly feasible tree
/// of real arcs that conserves flow. Returns what that flow costs.
Objective check_basis(const Problem& problem, const std::vector<std::vector<RequestId>>& requests,
                      std::span<const Step> steps);

class Checker {
 public:
  explicit Checker(const Problem& problem);

  void on_post(const Envelope& envelope);

  /// A pivot must not raise (unmet, cost). And whenever no `Update` is in flight, the basis must be
  /// sound, and cost exactly what the start and the logged pivots add up to. That is checked for
  /// the nodes that updates have touched, and for all once as many have been touched as there are.
  void after_delivery(const PlainActors& actors, Address to, std::optional<Node> updated);

  /// Also at the end.
  void check_all(const PlainActors& actors);

 private:
  void check_touched(const PlainActors& actors);

  const Problem& problem_;
  std::vector<std::vector<RequestId>> requests_;
  std::vector<std::size_t> pivots_seen_;  ///< By address.
  std::vector<Step> steps_;               ///< As they were at the last check.
  std::vector<Node> touched_;
  std::size_t until_full_check_ = 0;
  Objective expected_;
  Objective checked_;
  std::size_t holders_placed_ = 0;
  std::size_t updates_in_flight_ = 0;
  bool due_ = true;
};

}  // namespace dts::sim
