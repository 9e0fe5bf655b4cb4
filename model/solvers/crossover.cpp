#include "model/solvers/crossover.hpp"

#include <cmath>
#include <queue>

#include "model/solvers/forest.hpp"

namespace dts {
namespace {

/// The nodes are the servers, then the requests, and last the root.
class Crossover {
  using Index = Basis::Index;

 public:
  Crossover(const Bidding& bidding, const Table& table)
      : bidding_(bidding),
        network_(table.network),
        requests_(table.requests),
        servers_(static_cast<Index>(table.capacities.size())),
        root_(static_cast<Index>(servers_ + requests_.size())),
        flows_(without_cycles(root_ + 1, all_flows(table.capacities))),
        by_node_(root_ + 1, flows_),
        basis_(table.capacities, requests_.size()),
        prices_(root_ + 1),
        trees_(root_ + 1, kNoTree) {}

  Basis run() {
    for (const Request& request : requests_)
      basis_.add_request(request.demand, servers_, kUnmetCost);
    number_trees();
    join(root_, 0);
    while (!nearest_.empty()) {
      const Index tree = nearest_.top().second;
      nearest_.pop();
      const Joint joint = joints_[tree];
      if (joint.lift == kJoined) continue;
      hang_server(joint.server, joint.request, 0);
      join(joint.server, joint.lift);
    }
    basis_.link_tree();
    return std::move(basis_);
  }

 private:
  static constexpr Index kNoTree = UINT32_MAX;
  static constexpr double kJoined = HUGE_VAL;

  /// The arc that lifts a tree's prices the most so far.
  struct Joint {
    double lift = -HUGE_VAL;
    Index server = 0;
    Index request = 0;
  };

  std::vector<Flow> all_flows(std::span<const Amount> capacities) const {
    const ArcLists& arcs = bidding_.arcs();
    std::vector<std::int64_t> left;
    for (const Amount capacity : capacities) left.push_back(capacity.units);
    for (const Request& request : requests_) left.push_back(request.demand.units);
    std::vector<Flow> flows;
    for (const auto [request, server, amount] : bidding_.shipments()) {
      flows.push_back({server, servers_ + request, amount, arcs.costs[arcs.find(request, server)]});
      left[flows.back().from] -= amount;
      left[flows.back().to] -= amount;
    }
    for (Index node = 0; node < root_; ++node) {
      if (left[node] == 0) continue;
      flows.push_back(node < servers_ ? Flow{node, root_, left[node], 0}
                                      : Flow{root_, node, left[node], bidding_.unmet_cost()});
    }
    return flows;
  }

  /// Gives each tree prices that fit its flows, starting from one bid price.
  void number_trees() {
    for (Index i = 0; i <= servers_; ++i) {
      const Index start = i == 0 ? root_ : i - 1;
      if (trees_[start] != kNoTree) continue;
      const auto tree = static_cast<Index>(joints_.size());
      joints_.emplace_back();
      trees_[start] = tree;
      prices_[start] = i == 0 ? 0 : bidding_.prices()[start];
      by_node_.spread(start, [&](Index node, Index at) {
        if (trees_[node] != kNoTree) return false;
        const Flow& flow = flows_[at];
        prices_[node] =
            node == flow.to ? prices_[flow.from] + flow.cost : prices_[flow.to] - flow.cost;
        trees_[node] = tree;
        return true;
      });
    }
    joints_[0].lift = kJoined;
    for (Index s = 0; s < servers_; ++s) offer(s, root_, 0);
  }

  void offer(Index server, Index request, double price) {
    Joint& joint = joints_[trees_[server]];
    if (price - prices_[server] <= joint.lift) return;
    joint = {price - prices_[server], server, request};
    nearest_.emplace(joint.lift, trees_[server]);
  }

  void join(Index start, double lift) {
    joints_[trees_[start]].lift = kJoined;
    by_node_.spread(start, [&](Index node, Index at) {
      Flow& flow = flows_[at];
      if (flow.amount == 0) return false;
      const Index up = flow.from ^ flow.to ^ node;
      if (node < servers_) {
        hang_server(node, up, flow.amount);
      } else {
        basis_.set_parent(arc_between(up, node), Amount{flow.amount});
      }
      flow.amount = 0;
      return true;
    });
    if (joints_.size() == 1) return;
    const ArcLists& arcs = bidding_.arcs();
    for (const Index node : by_node_.visited()) {
      if (node < servers_ || node == root_) continue;
      for (Index arc = arcs.begin[node - servers_]; arc < arcs.begin[node - servers_ + 1]; ++arc)
        offer(arcs.heads[arc], node, prices_[node] + lift - arcs.costs[arc]);
    }
  }

  void hang_server(Index server, Index request, std::int64_t amount) {
    basis_.set_link(arc_between(server, request), Amount{amount});
  }

  Basis::Arc arc_between(Index server, Index request) const {
    if (request == root_) return {Basis::kSpare, server, Cost{}};
    const Index r = request - servers_;
    if (server == root_) return {r + 1, servers_, kUnmetCost};
    return {r + 1, server, network_.known_cost(requests_[r], ServerId{server})};
  }

  const Bidding& bidding_;
  const Network& network_;
  std::span<const Request> requests_;
  Index servers_;
  Index root_;
  std::vector<Flow> flows_;
  FlowsByNode by_node_;
  Basis basis_;
  std::vector<double> prices_;
  std::vector<Index> trees_;
  std::vector<Joint> joints_;  ///< By tree.
  std::priority_queue<std::pair<double, Index>> nearest_;
};

}  // namespace

Basis cross_over(const Bidding& bidding, const Table& table) {
  return Crossover{bidding, table}.run();
}

}  // namespace dts
