// Finds a subtree by walking it. Memory is linear.
#pragma once

#include <utility>
#include <vector>

#include "model/types.hpp"

namespace dts {

class ChildLists {
  using Index = std::uint32_t;

 public:
  explicit ChildLists(std::size_t nodes)
      : families_(nodes), previous_(nodes, kNone), queue_(nodes + 2) {}

  void attach(Index server, Index up) {
    const Index next = std::exchange(families_[up].first, server);
    families_[server].next = next;
    previous_[server] = kNone;
    if (next != kNone) previous_[next] = server;
  }

  void detach(Index server, Index up) {
    const Index previous = previous_[server];
    const Index next = families_[server].next;
    (previous == kNone ? families_[up].first : families_[previous].next) = next;
    if (next != kNone) previous_[next] = previous;
  }

  /// Visits the servers below this one, each after its parent, and counts them. A visit says
  /// whether to go further down. The shape of the tree would defeat branch prediction, so the queue
  /// is filled without branches.
  template <class Visit>
  std::size_t for_each_below(Index server, Visit visit) {
    const Family* families = families_.data();
    Index* end = queue_.data();
    *end = families[server].first;
    end += *end != kNone ? 1 : 0;
    for (const Index* at = queue_.data(); at != end; ++at) {
      const Family family = families[*at];
      const bool goes_down = visit(*at);
      *end = family.first;
      end += goes_down & (family.first != kNone);
      *end = family.next;
      end += family.next != kNone ? 1 : 0;
    }
    return end - queue_.data();
  }

  /// Whether the other is this server or below it, or there are too many below it to tell at once.
  bool may_hold(Index server, Index other) {
    constexpr std::size_t kMost = 24;
    queue_[0] = families_[server].first;
    std::size_t size = queue_[0] != kNone ? 1 : 0;
    for (std::size_t at = 0; at < size; ++at) {
      if (queue_[at] == other || at == kMost) return true;
      const Family family = families_[queue_[at]];
      for (const Index next : {family.first, family.next}) {
        queue_[size] = next;
        size += next != kNone ? 1 : 0;
      }
    }
    return server == other;
  }

 private:
  static constexpr Index kNone = UINT32_MAX;

  struct Family {
    Index first = kNone;
    Index next = kNone;
  };

  std::vector<Family> families_;
  std::vector<Index> previous_;
  std::vector<Index> queue_;
};

}  // namespace dts
