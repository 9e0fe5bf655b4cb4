// One server's health, from the results of its probes.
#pragma once

#include <bitset>

#include "actors/live/health.hpp"

namespace dts::service {

/// It is down once three of its last five probes failed, and up again after three passes in a row.
class Pulse {
 public:
  explicit Pulse(double warm_up) : warm_up_(warm_up) {}

  void add(bool passed, double now);
  bool is_up() const { return is_up_; }

  /// Its capacity comes back in tenths, the first at once and the last after the warm-up.
  std::uint8_t tenths(double now) const;

 private:
  double warm_up_;
  std::bitset<5> failures_;
  bool is_up_ = true;
  std::optional<double> back_since_;
};

}  // namespace dts::service
