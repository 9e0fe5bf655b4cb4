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
