#include "model/solvers/forest.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace dts {
namespace {

class Forest {
  using Index = std::uint32_t;

 public:
  Forest(std::size_t nodes, std::vector<Flow>& flows) : flows_(flows), ups_(nodes), marks_(nodes) {}

  void cancel_cycles() {
    FlowsByNode by_node{ups_.size(), flows_};
    std::vector<bool> is_seen(ups_.size());
    std::vector<bool> is_in_tree(flows_.size());
    for (auto start = static_cast<Index>(ups_.size()); start-- > 0;) {
      if (is_seen[start]) continue;
      is_seen[start] = true;
      by_node.spread(start, [&](Index node, Index flow) {
        if (is_seen[node]) return false;
        ups_[node] = {flows_[flow].from ^ flows_[flow].to ^ node, flow};
        is_seen[node] = is_in_tree[flow] = true;
        return true;
      });
    }
    for (Index flow = 0; flow < flows_.size(); ++flow) {
      if (!is_in_tree[flow]) cancel(flow);
    }
  }

 private:
  static constexpr Index kTop = UINT32_MAX;

  struct Up {
    Index node = kTop;
    Index flow = 0;
  };
  struct Step {
    Index below;
    Index flow;
    bool is_along;  ///< Whether its flow points the same way round as the closing one.
  };

  Index find_apex(Index one, Index other) {
    ++mark_;
    for (; one == kTop || marks_[one] != mark_; std::swap(one, other)) {
      if (one == kTop) continue;
      marks_[one] = mark_;
      one = ups_[one].node;
    }
    return one;
  }

  /// Arcs that ran dry together with the leaving one stay in the tree until the end.
  void cancel(Index closing) {
    const Index from = flows_[closing].from;
    const Index to = flows_[closing].to;
    const Index apex = find_apex(from, to);
    cycle_.assign(1, {kTop, closing, true});
    for (Index at = to; at != apex; at = ups_[at].node)
      cycle_.push_back({at, ups_[at].flow, flows_[ups_[at].flow].from == at});
    const std::size_t from_side = cycle_.size();
    for (Index at = from; at != apex; at = ups_[at].node)
      cycle_.push_back({at, ups_[at].flow, flows_[ups_[at].flow].to == at});
    double cost = 0;
    for (const Step& step : cycle_) cost += (step.is_along ? 1 : -1) * flows_[step.flow].cost;
    const bool along_falls = cost >= 0;
    std::size_t leaving = 0;
    std::int64_t least = INT64_MAX;
    for (std::size_t i = 0; i < cycle_.size(); ++i) {
      if (cycle_[i].is_along != along_falls || flows_[cycle_[i].flow].amount >= least) continue;
      least = flows_[cycle_[i].flow].amount;
      leaving = i;
    }
    for (const Step& step : cycle_)
      flows_[step.flow].amount += step.is_along == along_falls ? -least : least;
    if (leaving == 0) return;
    Index at = leaving < from_side ? to : from;
    for (Up up{from ^ to ^ at, closing};;) {
      const Up old = std::exchange(ups_[at], up);
      if (at == cycle_[leaving].below) return;
      up = {at, old.flow};
      at = old.node;
    }
  }

  std::vector<Flow>& flows_;
  std::vector<Up> ups_;
  std::vector<Index> marks_;
  Index mark_ = 0;
  std::vector<Step> cycle_;
};

}  // namespace

std::vector<Flow> without_cycles(std::size_t nodes, std::vector<Flow> flows) {
  Forest{nodes, flows}.cancel_cycles();
  std::erase_if(flows, [](const Flow& flow) { return flow.amount == 0; });
  return flows;
}

FlowsByNode::FlowsByNode(std::size_t nodes, const std::vector<Flow>& flows)
    : begin_(nodes + 2), ends_(2 * flows.size()) {
  for (const Flow& flow : flows) {
    ++begin_[flow.from + 2];
    ++begin_[flow.to + 2];
  }
  std::partial_sum(begin_.begin(), begin_.end(), begin_.begin());
  for (std::uint32_t i = 0; i < flows.size(); ++i) {
    ends_[begin_[flows[i].from + 1]++] = {flows[i].to, i};
    ends_[begin_[flows[i].to + 1]++] = {flows[i].from, i};
  }
}

}  // namespace dts
