#pragma once

#include <algorithm>
#include <cmath>
#include <queue>
#include <unordered_map>
#include <vector>

#include "model/random.hpp"

namespace dts::sim {

/// A heavy-tailed delay: mostly about 1, and now and then a hundred times that.
inline double chaotic_delay(Random& random) {
  return std::min(1000.0, 0.1 / std::pow(1 - random.fraction(), 1.25));
}

/// Events in virtual time. Those of one channel keep their order, whatever their delays. The seed
/// orders those of different channels that fall at the same moment.
template <class Event>
class Timeline {
 public:
  explicit Timeline(std::uint64_t seed) : seed_(seed) {}

  double now() const { return now_; }
  bool empty() const { return queue_.empty(); }
  double next_time() const { return queue_.top().time; }

  void schedule(std::uint64_t channel, double delay, Event&& event) {
    double& last = last_time_[channel];
    last = std::max(last, now_ + delay);
    if (free_.empty()) {
      free_.push_back(events_.size());
      events_.emplace_back();
    }
    events_[free_.back()] = std::move(event);
    // What is scheduled for this very moment waits its turn, so no channel can starve another.
    const std::uint64_t turn = last == now_ ? turn_ + 1 : 0;
    queue_.push({last, turn, Random{seed_ ^ (channel << 20)}.next(), sequence_++, free_.back()});
    free_.pop_back();
  }

  Event pop() {
    const Entry entry = queue_.top();
    queue_.pop();
    now_ = entry.time;
    turn_ = entry.turn;
    free_.push_back(entry.slot);
    return std::move(events_[entry.slot]);
  }

 private:
  struct Entry {
    double time;
    std::uint64_t turn;
    std::uint64_t rank;
    std::uint64_t sequence;
    std::size_t slot;

    auto operator<=>(const Entry&) const = default;
  };

  std::uint64_t seed_;
  double now_ = 0;
  std::uint64_t turn_ = 0;
  std::uint64_t sequence_ = 0;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue_;
  std::vector<Event> events_;
  std::vector<std::size_t> free_;
  std::unordered_map<std::uint64_t, double> last_time_;
};

}  // namespace dts::sim
