// Takes the cycles out of a plan, at no cost, as a basis needs.
#pragma once

#include <vector>

#include "model/types.hpp"

namespace dts {

/// Flow between two nodes. It goes from a server, or the root, to a request, or to the root.
struct Flow {
  std::uint32_t from;
  std::uint32_t to;
  std::int64_t amount;
  double cost;
};

/// Sends flow round each cycle, the way that costs no more, until an arc of it runs dry. Returns
/// the flows that are left.
std::vector<Flow> without_cycles(std::size_t nodes, std::vector<Flow> flows);

/// For each node, the positions of its flows.
class FlowsByNode {
 public:
  FlowsByNode(std::size_t nodes, const std::vector<Flow>& flows);

  /// Visits the tree of `start`, or as much as `enter` lets it: `enter(node, flow)` is told of a
  /// node and the position of the flow that leads there, and says whether the node is new.
  template <class Enter>
  void spread(std::uint32_t start, Enter enter) {
    queue_.assign(1, start);
    for (std::size_t at = 0; at < queue_.size(); ++at) {
      const std::uint32_t node = queue_[at];
      for (std::size_t i = begin_[node]; i < begin_[node + 1]; ++i) {
        if (enter(ends_[i].node, ends_[i].flow)) queue_.push_back(ends_[i].node);
      }
    }
  }

  /// The nodes of the last visit, from its start.
  const std::vector<std::uint32_t>& visited() const { return queue_; }

 private:
  struct End {
    std::uint32_t node;
    std::uint32_t flow;
  };

  std::vector<std::uint32_t> begin_;
  std::vector<End> ends_;
  std::vector<std::uint32_t> queue_;
};

}  // namespace dts
