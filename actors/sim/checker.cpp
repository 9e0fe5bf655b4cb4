#include "actors/sim/checker.hpp"

#include "actors/distts/walker.hpp"
#include "model/errors.hpp"

namespace dts::sim {

Objective check_basis(const Problem& problem, const std::vector<std::vector<RequestId>>& requests,
                      std::span<const Step> steps) {
  const std::size_t servers = problem.servers();
  const auto index_of = [&](Node node) {
    return node.is_request() ? servers + requests[node.site].at(node.request) : node.site;
  };
  Objective objective;
  std::vector<Amount> through(steps.size());
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const Step& step = steps[i];
    const bool is_request = i >= servers;
    ensure(is_request ? step.flow.positive() : !step.flow.negative(),
           "the tree is strongly feasible");
    Cost cost = is_request ? kUnmetCost : Cost{};
    through[i] += step.flow;
    if (!step.parent.is_root()) {
      ensure(step.parent.is_request() != is_request, "an arc joins a server and a request");
      const std::size_t parent = index_of(step.parent);
      through[parent] += step.flow;
      cost = problem.network->cost(problem.requests[std::max(i, parent) - servers],
                                   ServerId{std::min(i, parent)});
    }
    ensure(step.cost == cost, "a basic arc exists, at its own cost");
    objective += effect_of(step.flow, cost);
  }
  for (std::size_t i = 0; i < steps.size(); ++i) {
    ensure(
        through[i] == (i < servers ? problem.capacities[i] : problem.requests[i - servers].demand),
        "flow is conserved");
  }
  for (std::size_t s = 0; s < servers; ++s) {
    std::size_t length = 0;
    for (Node at = steps[s].parent; !at.is_root(); at = steps[index_of(at)].parent) {
      ensure(++length <= 2 * servers, "every node leads to the root");
    }
  }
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

void Checker::after_delivery(const PlainActors& actors, Address to, std::size_t message_type) {
  static const std::size_t kUpdateType = Message{Update{}}.index();
  if (message_type == kUpdateType) --updates_in_flight_;
  if (const auto* walker = actors.walker(to)) {
    for (auto& seen = pivots_seen_[to.index()]; seen < walker->pivots().size(); ++seen) {
      ensure(walker->pivots()[seen].change <= Objective{}, "(unmet, cost) never rises at a pivot");
      expected_ += walker->pivots()[seen].change;
    }
  }
  if (!due_ || updates_in_flight_ > 0 || holders_placed_ < problem_.servers()) return;
  due_ = false;
  for (ServerId site{0}; site < problem_.servers(); ++site) {
    steps_[site] = actors.walker(server_at(site))->describe(server_node(site));
    const auto* holder = actors.walker(holder_at(site));
    for (RequestId own{0}; own < requests_[site].size(); ++own) {
      steps_[problem_.servers() + requests_[site][own]] = holder->describe({site, own});
    }
  }
  ensure(check_basis(problem_, requests_, steps_) == expected_, "the pivots' logs match the flow");
}

}  // namespace dts::sim
