// Finds the peer that an epoch is waiting for, if it is alive but too slow to plan with.
//
// While an epoch is pending, a node pings its team. A ping queues behind all other traffic to that
// peer and behind the peer's own work, so it is late for whatever makes the peer slow.
#pragma once

#include <optional>

namespace dts::live {

/// What a node knows of one peer's speed.
class Pace {
 public:
  /// Above the round trip between any two places on land.
  static constexpr double kLateSeconds = 0.5;

  /// A peer is slow once an epoch has been pending for this long, and its pings were late for half
  /// of that time.
  explicit Pace(double slow_after) : slow_after_(slow_after), penalty_(slow_after) {}

  /// Whether to ping it now. One ping is under way at a time, and at most two a second.
  bool ask(double now);
  void on_answer(double now);

  /// Whether its being slow has changed. A slow peer is tried again once it has answered in time
  /// for a while, which doubles each time.
  bool judge(double pending_seconds, double now);
  void on_published() { late_ = waited_ = 0; }

  bool is_slow() const { return slow_; }

  /// Seconds that its pings have taken since the last plan.
  double waited(double now) const { return waited_ + (asked_ ? now - *asked_ : 0); }

 private:
  double slow_after_;
  double penalty_;
  std::optional<double> asked_;
  double next_ask_ = 0;
  double waited_ = 0;
  double late_ = 0;
  double timely_since_ = 0;
  bool slow_ = false;
};

}  // namespace dts::live
