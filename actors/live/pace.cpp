#include "actors/live/pace.hpp"

#include <algorithm>

namespace dts::live {

bool Pace::ask(double now) {
  if (asked_ || now < next_ask_) return false;
  asked_ = now;
  next_ask_ = now + kLateSeconds;
  return true;
}

void Pace::on_answer(double now) {
  const double seconds = now - asked_.value_or(now);
  asked_.reset();
  waited_ += seconds;
  if (seconds <= kLateSeconds) return;
  late_ += seconds;
  timely_since_ = now;
}

bool Pace::judge(double pending_seconds, double now) {
  constexpr double kMostDoublings = 32;
  const double open = asked_ && now - *asked_ > kLateSeconds ? now - *asked_ : 0;
  if (slow_) {
    if (open > 0 || now < timely_since_ + penalty_) return false;
    penalty_ = std::min(2 * penalty_, kMostDoublings * slow_after_);
  } else if (pending_seconds < slow_after_ || late_ + open < slow_after_ / 2) {
    return false;
  }
  slow_ = !slow_;
  timely_since_ = now;
  late_ = 0;
  return true;
}

}  // namespace dts::live
