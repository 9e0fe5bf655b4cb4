// How the actors' threads and the network tell the thread that owns a run what has happened.
#pragma once

#include <chrono>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <optional>
#include <string>
#include <variant>

#include "actors/protocol/setup.hpp"

namespace dts::runtime {

struct RunFinished {
  std::uint64_t epoch;
  Outcome outcome;
};
struct RoutesKept {
  std::uint64_t epoch;
  ServerId holder;
  std::vector<Tie> ties;
};
struct RunFailed {
  std::uint64_t epoch;
  std::string cause;
};

// A peer goes by its address in the cluster file.
struct PeerUp {
  std::string peer;
};
struct PeerDown {
  std::string peer;
  std::string cause;
};
/// A node that we cannot work with, and that knows it or is gone.
struct PeerRefused {
  std::string peer;
  std::string cause;
};
/// A link that could not be made. The same cause is not told again while it lasts.
struct LinkRefused {
  std::string cause;
};
struct PeerNote {
  std::string peer;
  std::string bytes;
};

/// The empty event only wakes the reader.
using Event = std::variant<std::monostate, RunFinished, RoutesKept, RunFailed, PeerUp, PeerDown,
                           PeerRefused, LinkRefused, PeerNote>;

class EventQueue {
 public:
  void push(Event event) {
    const std::lock_guard lock{mutex_};
    events_.push_back(std::move(event));
    ready_.notify_one();
  }

  bool empty() {
    const std::lock_guard lock{mutex_};
    return events_.empty();
  }

  /// Waits a moment at most, so that the reader can watch the clock and its signals.
  Event pop() {
    std::unique_lock lock{mutex_};
    if (!ready_.wait_for(lock, std::chrono::milliseconds{20}, [&] { return !events_.empty(); })) {
      return {};
    }
    Event event = std::move(events_.front());
    events_.pop_front();
    return event;
  }

 private:
  std::mutex mutex_;
  std::condition_variable ready_;
  std::deque<Event> events_;
};

template <class... Visitors>
struct Overloaded : Visitors... {
  using Visitors::operator()...;
};
template <class... Visitors>
Overloaded(Visitors...) -> Overloaded<Visitors...>;

}  // namespace dts::runtime
