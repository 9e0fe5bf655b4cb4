#include "actors/sim/checker.hpp"

#include <unordered_map>

#include "actors/distts/walker.hpp"
#include "model/errors.hpp"

namespace dts::sim {
namespace {

/// Numbers the nodes: the servers, and then the requests.
struct Nodes {
  const Problem& problem;
  const std::vector<std::vector<RequestId>>& requests;

  std::size_t operator[](Node node) const {
    return node.is_request() ? problem.servers() + requests[node.site].at(node.request) : node.site;
  }

  void check_arc(const Step& step) const {
    const bool is_request = step.node.is_request();
    ensure(is_request ? step.flow.positive() : !step.flow.negative(),
           "the tree is strongly feasible");
    Cost cost = is_request ? kUnmetCost : Cost{};
    if (!step.parent.is_root()) {
      ensure(step.parent.is_request() != is_request, "an arc joins a server and a request");
      const Node request = is_request ? step.node : step.parent;
      cost = problem.network->cost(problem.requests[(*this)[request] - problem.servers()],
                                   (is_request ? step.parent : step.node).site);
    }
    ensure(step.cost == cost, "a basic arc exists, at its own cost");
  }

  void check_path(Node node, std::span<const Step> steps) const {
    for (std::size_t length = 0; !node.is_root(); node = steps[(*this)[node]].parent)
      ensure(++length <= 2 * problem.servers() + 1, "every node leads to the root");
  }
};

}  // namespace

Objective check_basis(const Problem& problem, const std::vector<std::vector<RequestId>>& requests,
                      std::span<const Step> steps) {
  const Nodes nodes{problem, requests};
  const std::size_t servers = problem.servers();
  Objective objective;
  std::vector<Amount> through(steps.size());
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const Step& step = steps[i];
    nodes.check_arc(step);
    through[i] += step.flow;
    if (!step.parent.is_root()) through[nodes[step.parent]] += step.flow;
    objective += effect_of(step.flow, step.cost);
  }
  for (std::size_t i = 0; i < steps.size(); ++i) {
    ensure(
        through[i] == (i < servers ? problem.capacities[i] : problem.requests[i - servers].demand),
        "flow is conserved");
  }
  for (const Step& server : steps.first(servers)) nodes.check_path(server.node, steps);
  return objective;
}

Checker::Checker(const Problem& problem)
    : problem_(problem),
      requests_(requests_by_holder(problem)),
      pivots_seen_(3 * problem.servers()),
      steps_(problem.servers() + problem.requests.size()) {}

void Checker::on_post(const Envelope& envelope) {
  if (std::holds_alternative<Update>(envelope.message)) {
    ++updates_in_flight_;
    due_ = true;
  } else if (const auto* placed = std::get_if<Placed>(&envelope.message)) {
    expected_ += placed->objective;
    ++holders_placed_;
  }
}

void Checker::after_delivery(const PlainActors& actors, Address to, std::optional<Node> updated) {
  if (const auto* walker = actors.walker(to)) {
    for (auto& seen = pivots_seen_[to.index()]; seen < walker->pivots().size(); ++seen) {
      ensure(walker->pivots()[seen].change <= Objective{}, "(unmet, cost) never rises at a pivot");
      expected_ += walker->pivots()[seen].change;
    }
    if (updated) {
      --updates_in_flight_;
      touched_.push_back(*updated);
      for (const RequestId rider : walker->last_riders()) touched_.push_back({to.site, rider});
    }
  }
  if (!due_ || updates_in_flight_ > 0 || holders_placed_ < problem_.servers()) return;
  due_ = false;
  if (touched_.size() >= until_full_check_) return check_all(actors);
  until_full_check_ -= touched_.size();
  check_touched(actors);
}

void Checker::check_all(const PlainActors& actors) {
  for (ServerId site{0}; site < problem_.servers(); ++site) {
    steps_[site] = actors.walker(server_at(site))->describe(server_node(site));
    const auto* holder = actors.walker(holder_at(site));
    for (RequestId own{0}; own < requests_[site].size(); ++own) {
      steps_[problem_.servers() + requests_[site][own]] = holder->describe({site, own});
    }
  }
  checked_ = check_basis(problem_, requests_, steps_);
  ensure(checked_ == expected_, "the pivots' logs match the flow");
  touched_.clear();
  until_full_check_ = steps_.size();
}

void Checker::check_touched(const PlainActors& actors) {
  const Nodes nodes{problem_, requests_};
  std::unordered_map<std::size_t, Amount> gained;
  const auto add = [&](const Step& step, Amount flow) {
    gained[nodes[step.node]] += flow;
    if (!step.parent.is_root()) gained[nodes[step.parent]] += flow;
    checked_ += effect_of(flow, step.cost);
  };
  for (const Node node : touched_) {
    Step& step = steps_[nodes[node]];
    add(step, -step.flow);
    step = actors.walker(node.owner())->describe(node);
    nodes.check_arc(step);
    add(step, step.flow);
  }
  for (const auto& [node, flow] : gained) ensure(flow == Amount{}, "flow is conserved");
  for (const Node node : touched_) nodes.check_path(node, steps_);
  ensure(checked_ == expected_, "the pivots' logs match the flow");
  touched_.clear();
}

}  // namespace dts::sim
