#include "tests/support/lemon.hpp"

#include <lemon/bits/vector_map.h>

// LEMON's ArrayMap calls allocator members that C++20 removed. Its VectorMap does the same job.
#define LEMON_BITS_ARRAY_MAP_H
namespace lemon {
template <class Graph, class Item, class Value>
using ArrayMap = VectorMap<Graph, Item, Value>;
}  // namespace lemon

#include <lemon/cost_scaling.h>
#include <lemon/network_simplex.h>
#include <lemon/preflow.h>
#include <lemon/smart_graph.h>

#include <utility>

#include "model/errors.hpp"
#include "model/solution.hpp"

namespace dts::testing {
namespace {

using Graph = lemon::SmartDigraph;
using Units = std::int64_t;

/// The problem as a graph of its real arcs.
struct Model {
  Graph graph;
  Graph::ArcMap<Units> cost{graph};
  Graph::NodeMap<Units> supply{graph};
  std::vector<Graph::Node> servers;
  std::vector<Graph::Node> requests;

  explicit Model(const Problem& problem) {
    for (const Amount capacity : problem.capacities) servers.push_back(add_node(capacity.units));
    for (const Request& request : problem.requests)
      requests.push_back(add_node(-request.demand.units));
    for (RequestId r{0}; r < requests.size(); ++r) {
      problem.network->for_each_route(problem.requests[r], [&](ServerId s, Cost c) {
        cost[graph.addArc(servers[s], requests[r])] = c.units;
      });
    }
  }

  Graph::Node add_node(Units amount) {
    const auto node = graph.addNode();
    supply[node] = amount;
    return node;
  }

  /// Takes up spare capacity, so that supplies balance, as both solvers need.
  void add_sink(Units spare) {
    if (spare == 0) return;
    const auto sink = add_node(-spare);
    for (const auto server : servers) cost[graph.addArc(server, sink)] = 0;
  }
};

Units most_served(const Problem& problem) {
  Model model{problem};
  Graph::ArcMap<Units> limit{model.graph, static_cast<Units>(problem.total_demand())};
  const auto source = model.add_node(0);
  const auto sink = model.add_node(0);
  for (const auto node : model.servers)
    limit[model.graph.addArc(source, node)] = model.supply[node];
  for (const auto node : model.requests)
    limit[model.graph.addArc(node, sink)] = -model.supply[node];
  lemon::Preflow<Graph, Graph::ArcMap<Units>> flow{model.graph, limit, source, sink};
  flow.runMinCut();
  return flow.flowValue();
}

template <class Solver>
std::optional<LemonResult> solve_leaving(const Problem& problem, Units unmet) {
  Units spare = unmet - static_cast<Units>(problem.total_demand());
  for (const Amount capacity : problem.capacities) spare += capacity.units;
  if (spare < 0) return std::nullopt;
  Model model{problem};
  model.add_sink(spare);
  if (unmet > 0) {
    const auto source = model.add_node(unmet);
    for (const auto request : model.requests) model.cost[model.graph.addArc(source, request)] = 0;
  }
  const Stopwatch watch;
  Solver solver{model.graph};
  if (solver.costMap(model.cost).supplyMap(model.supply).run() != Solver::OPTIMAL) {
    return std::nullopt;
  }
  LemonResult result{{unmet, 0}, watch.seconds()};
  for (Graph::ArcIt arc{model.graph}; arc != lemon::INVALID; ++arc) {
    result.objective.cost += Total{solver.flow(arc)} * model.cost[arc];
  }
  return result;
}

template <class Solver>
LemonResult solve(const Problem& problem) {
  if (const auto result = solve_leaving<Solver>(problem, 0)) return *result;
  const auto unmet = static_cast<Units>(problem.total_demand()) - most_served(problem);
  const auto result = solve_leaving<Solver>(problem, unmet);
  ensure(result.has_value(), "LEMON can route its own maximum flow");
  return *result;
}

}  // namespace

LemonResult solve_with_lemon(const Problem& problem, LemonSolver solver) {
  return solver == LemonSolver::kNetworkSimplex
             ? solve<lemon::NetworkSimplex<Graph, Units, Units>>(problem)
             : solve<lemon::CostScaling<Graph, Units, Units>>(problem);
}

ReservedOptimum solve_reserves_with_lemon(const Problem& problem) {
  Units above_any_cycle = 1;
  for (const Cost cost : problem.network->costs) {
    if (cost != kNoRoute) above_any_cycle = std::max(above_any_cycle, 100 * std::abs(cost.units));
  }
  const Units served = most_served(problem);
  const auto unmet = static_cast<Units>(problem.total_demand()) - served;
  Model model{problem};
  std::vector<Graph::Arc> routes;
  for (Graph::ArcIt arc{model.graph}; arc != lemon::INVALID; ++arc) routes.push_back(arc);
  const auto nowhere = model.add_node(unmet);
  for (const auto request : model.requests) model.cost[model.graph.addArc(nowhere, request)] = 0;
  Graph::ArcMap<Units> limit{model.graph, served + unmet};
  const auto source = model.add_node(served);
  for (const auto server : model.servers) {
    const Units capacity = std::exchange(model.supply[server], 0);
    const auto quarter =
        static_cast<Units>(Total{capacity} * to_units(problem.headroom, 3, Rounding::kDown) / 4000);
    for (Units step = 0; step <= 4; ++step) {
      const auto arc = model.graph.addArc(source, server);
      limit[arc] = step == 0 ? capacity - 4 * quarter : quarter;
      model.cost[arc] = step * above_any_cycle;
    }
  }
  lemon::NetworkSimplex<Graph, Units, Units> solver{model.graph};
  ensure(solver.costMap(model.cost).upperMap(limit).supplyMap(model.supply).run() ==
             decltype(solver)::OPTIMAL,
         "LEMON can route its own maximum flow");
  Total cost = 0;
  for (const auto arc : routes) cost += Total{solver.flow(arc)} * model.cost[arc];
  return {{unmet, cost}, (solver.totalCost<Total>() - cost) / above_any_cycle};
}

}  // namespace dts::testing
