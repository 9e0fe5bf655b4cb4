#include "apps/service/feeds/pulse.hpp"

namespace dts::service {

void Pulse::add(bool passed, double now) {
  (failures_ <<= 1)[0] = !passed;
  if (is_up_) {
    is_up_ = failures_.count() < 3;
  } else if (!failures_[0] && !failures_[1] && !failures_[2]) {
    is_up_ = true;
    failures_.reset();
    back_since_ = now;
  }
}

std::uint8_t Pulse::tenths(double now) const {
  if (!is_up_) return 0;
  if (!back_since_ || now - *back_since_ >= warm_up_) return live::kWholeTenths;
  return static_cast<std::uint8_t>(1 + (live::kWholeTenths - 1) * (now - *back_since_) / warm_up_);
}

}  // namespace dts::service
