#pragma once

#include <map>
#include <mutex>

#include "actors/runtime/typed/events.hpp"

namespace dts::runtime {

/// A node is dialled several times a second, and its refusal is news only the first time. A link
/// is named as in "to 10.0.0.1:7000" or "from 10.0.0.1".
class Refusals {
 public:
  explicit Refusals(std::shared_ptr<EventQueue> events) : events_(std::move(events)) {}

  void report(const std::string& link, const std::string& cause) { note(link, cause, false); }

  /// The same, unless a cause is known already.
  void guess(const std::string& link, const std::string& cause) { note(link, cause, true); }

 private:
  static constexpr double kSecondsToForget = 60;
  static constexpr std::size_t kMostCauses = 1000;

  void note(const std::string& link, const std::string& cause, bool is_guess) {
    const std::lock_guard lock{mutex_};
    std::erase_if(last_seen_, [](auto& seen) { return seen.second.seconds() > kSecondsToForget; });
    const auto known = last_seen_.lower_bound({link, ""});
    const bool explained = is_guess && known != last_seen_.end() && known->first.first == link;
    if (!last_seen_.contains({link, cause})) {
      if (explained || last_seen_.size() == kMostCauses) return;
      events_->push(LinkRefused{"no link " + link + ": " + cause});
    }
    last_seen_[{link, cause}] = {};
  }

  std::shared_ptr<EventQueue> events_;
  std::mutex mutex_;
  std::map<std::pair<std::string, std::string>, Stopwatch> last_seen_;
};

}  // namespace dts::runtime
