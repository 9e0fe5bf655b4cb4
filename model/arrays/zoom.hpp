// Looks at more digits of the costs than 64 bits hold at once.
//
// A best plan for costs that were rounded down to whole units is nearly best. No better one uses an
// arc whose reduced cost is above the length of a cycle. So the prices are taken off the costs,
// what is still large is cut off, and the rest is magnified and gains its next digits.
#pragma once

#include <functional>
#include <vector>

#include "model/arrays/numbers.hpp"
#include "model/plan.hpp"

namespace dts::arrays {

class Zoom {
 public:
  /// The problem's costs are the true ones times 2^exponent, rounded down.
  explicit Zoom(int exponent) : exponent_(exponent) {}

  int exponent() const { return exponent_; }

  /// `network` is the problem's, and the plan is proved for it.
  void magnify(const Problem& problem, const Plan& plan, Network& network,
               const std::function<Wide(SiteId, ServerId)>& true_cost);

  /// Whether a proof for the magnified costs is one for the true ones: nothing that was cut off
  /// plays a part in the plan.
  bool upholds(const Problem& problem, const Plan& plan) const;

  /// In the true costs' units, and without M.
  Wide true_price(const Plan& plan, ServerId server) const;

 private:
  int exponent_;
  Cost least_cut_ = kNoRoute;    ///< No cell below this was cut off.
  std::vector<Wide> taken_off_;  ///< By server.
  std::vector<bool> must_fill_;
  std::vector<bool> must_serve_;  ///< By request.
};

}  // namespace dts::arrays
