#include "apps/service/logs/meter.hpp"

#include <algorithm>

namespace dts::logs {

void Meter::add(std::int64_t second, const std::string& content, std::uint64_t bytes) {
  first_ = std::min(first_, second);
  last_ = std::max(last_, second);
  if (!content.empty() && bytes > 0) bytes_[window_ ? second : 0][content] += bytes;
  if (window_) bytes_.erase(bytes_.begin(), bytes_.lower_bound(last_ - *window_));
}

std::int64_t Meter::span_seconds() const {
  return last_ < first_ ? 1
                        : std::clamp<std::int64_t>(last_ - first_, 1, window_.value_or(INT64_MAX));
}

std::map<std::string, Total> Meter::bits_per_second() const {
  std::map<std::string, Total> rates;
  for (const auto& [second, contents] : bytes_) {
    // The second in which the window opens counts only if the log begins there, as it does with
    // none.
    if (window_ && second == last_ - *window_ && second != first_) continue;
    for (const auto& [content, bytes] : contents) rates[content] += 8 * bytes;
  }
  for (auto& [content, bits] : rates)
    bits = std::max<Total>(1, (bits + span_seconds() / 2) / span_seconds());
  return rates;
}

}  // namespace dts::logs
