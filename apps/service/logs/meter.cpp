#include "apps/service/logs/meter.hpp"

#include <algorithm>
#include <span>
#include <utility>

namespace dts::logs {
namespace {

constexpr std::size_t kMostStrays = 100;
constexpr std::int64_t kLeastJump = 60;

using Count = std::pair<std::int64_t, std::size_t>;  // A second, and its lines.

/// How many seconds at the front are strays: few lines, beyond a gap that dwarfs any in the rest.
std::size_t strays_at_front(std::span<const Count> seconds, std::size_t all_lines) {
  const auto gap_after = [&](std::size_t i) {
    return std::abs(seconds[i + 1].first - seconds[i].first);
  };
  const std::size_t most =
      std::min(kMostStrays, std::max<std::size_t>(all_lines >= 5 ? 1 : 0, all_lines / 50));
  std::int64_t usual_gap = 0;
  std::size_t before = 0;
  for (std::size_t i = 0; i + 1 < seconds.size(); ++i) {
    before += seconds[i].second;
    if (before > most && all_lines - before > most) usual_gap = std::max(usual_gap, gap_after(i));
  }
  std::size_t strays = 0;
  before = 0;
  for (std::size_t i = 0; i + 1 < seconds.size() && (before += seconds[i].second) <= most; ++i) {
    if (gap_after(i) > std::max(kLeastJump, 10 * usual_gap)) strays = i + 1;
  }
  return strays;
}

}  // namespace

void Meter::add(std::int64_t second, const std::string& key, std::uint64_t bytes) {
  ++lines_[second];
  put(by_stamp_, window_ ? second : 0, key, bytes);
  if (window_) follow_clock({second, key, bytes});
}

/// A bucket is dropped once more lines are a window past it than could all be strays.
void Meter::put(Buckets& buckets, std::int64_t second, const std::string& key,
                std::uint64_t bytes) const {
  const auto [at, fresh] = buckets.try_emplace(second);
  ++at->second.lines;
  if (!key.empty() && bytes > 0) at->second.bytes[key] += bytes;
  if (!fresh || !window_) return;
  std::size_t newer = 0;
  for (auto bucket = buckets.rbegin(); bucket != buckets.rend(); ++bucket) {
    if ((newer += bucket->second.lines) <= kMostStrays) continue;
    buckets.erase(buckets.begin(), buckets.lower_bound(bucket->first - *window_));
    return;
  }
}

void Meter::follow_clock(Line line) {
  constexpr std::size_t kLongestLateRun = 100'000;
  const bool jumps = clock_ && line.second > *clock_ + kLeastJump;
  const bool jumped =
      std::exchange(jump_, jumps ? std::optional{line.second} : std::nullopt).has_value();
  if (jumps && !jumped) return put(by_clock_, line.second, line.key, line.bytes);
  if (clock_ && line.second < *clock_) {
    late_.push_back(std::move(line));
    if (late_.size() == kLongestLateRun) end_file();  // An older log follows in the same stream.
    return;
  }
  settle_late_lines(true);
  ticks_ += clock_ != line.second ? 1 : 0;
  clock_ = line.second;
  put(by_clock_, line.second, line.key, line.bytes);
}

void Meter::settle_late_lines(bool at_clock) {
  for (const Line& line : late_) {
    put(by_clock_, at_clock ? *clock_ : line.second, line.key, line.bytes);
    if (at_clock) greatest_delay_ = std::max(greatest_delay_, *clock_ - line.second);
  }
  if (at_clock) longest_late_run_ = std::max(longest_late_run_, late_.size());
  late_.clear();
}

/// The last lines are taken for long downloads only if the log has shown their like before.
void Meter::end_file() {
  settle_late_lines(late_.size() <= 2 * longest_late_run_ &&
                    std::all_of(late_.begin(), late_.end(), [&](const Line& line) {
                      return *clock_ - line.second <= 2 * greatest_delay_;
                    }));
  clock_.reset();
}

Meter::Result Meter::result() const {
  Result result;
  std::vector<Count> seconds{lines_.begin(), lines_.end()};
  std::size_t all_lines = 0;
  for (const Count& count : seconds) all_lines += count.second;
  for (int end = 0; end < 2; ++end) {
    std::reverse(seconds.begin(), seconds.end());
    const auto strays =
        std::span{seconds}.first(strays_at_front(seconds, all_lines - result.strays));
    for (const Count& stray : strays) {
      result.strays += stray.second;
      result.stray_second = stray.first;
    }
    seconds.erase(seconds.begin(), seconds.begin() + std::ssize(strays));
  }
  if (seconds.empty()) return result;
  const std::int64_t first = seconds.front().first;
  const std::int64_t last = seconds.back().first;
  result.seconds = std::clamp<std::int64_t>(last - first, 1, window_.value_or(INT64_MAX));
  for (std::size_t i = 1; i < seconds.size(); ++i) {
    result.longest_pause =
        std::max(result.longest_pause,
                 seconds[i].first - std::max(seconds[i - 1].first, last - result.seconds));
  }
  const bool in_order = window_ && 2 * ticks_ >= lines_.size();
  for (const auto& [second, bucket] : in_order ? by_clock_ : by_stamp_) {
    // The second in which the window opens counts only if the log begins there, as it does with
    // none.
    if (window_ && (second > last || second < first ||
                    (second <= last - *window_ && lines_.begin()->first < last - *window_)))
      continue;
    for (const auto& [key, bytes] : bucket.bytes) result.bits_per_second[key] += 8 * bytes;
  }
  for (auto& [key, bits] : result.bits_per_second)
    bits = std::max<Total>(1, (bits + result.seconds / 2) / result.seconds);
  return result;
}

}  // namespace dts::logs
