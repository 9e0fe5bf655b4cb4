#include "model/solvers/heuristics.hpp"

#include <algorithm>
#include <queue>

namespace dts {

std::vector<Route> northwest_corner(const Problem& problem) {
  std::vector<Amount> spare = problem.capacities;
  std::vector<Route> routes;
  for (RequestId r{0}; r < problem.requests.size(); ++r) {
    Amount wanted = problem.requests[r].demand;
    problem.network->for_each_route(problem.requests[r], [&](ServerId server, Cost) {
      const Amount amount = std::min(wanted, spare[server]);
      if (!amount.positive()) return;
      routes.push_back({r, server, amount});
      wanted -= amount;
      spare[server] -= amount;
    });
  }
  return routes;
}

std::vector<Route> minimum_cost(const Problem& problem) {
  struct Cell {
    Cost cost = kNoRoute;
    RequestId request;
    ServerId server;

    bool operator<(const Cell& other) const {  // The queue's top is the greatest.
      return cost != other.cost ? cost > other.cost : request > other.request;
    }
  };
  std::vector<Amount> spare = problem.capacities;
  std::vector<Amount> wanted;
  std::priority_queue<Cell> queue;  // One cell for each request, so the arcs are never listed.
  const auto offer_cheapest = [&](RequestId r) {
    Cell best;
    problem.network->for_each_route(problem.requests[r], [&](ServerId server, Cost cost) {
      if (cost < best.cost && spare[server].positive()) best = {cost, r, server};
    });
    if (best.server.valid()) queue.push(best);
  };
  for (RequestId r{0}; r < problem.requests.size(); ++r) {
    wanted.push_back(problem.requests[r].demand);
    offer_cheapest(r);
  }
  std::vector<Route> routes;
  while (!queue.empty()) {
    const Cell cell = queue.top();
    queue.pop();
    const Amount amount = std::min(wanted[cell.request], spare[cell.server]);
    if (amount.positive()) routes.push_back({cell.request, cell.server, amount});
    wanted[cell.request] -= amount;
    spare[cell.server] -= amount;
    if (wanted[cell.request].positive()) offer_cheapest(cell.request);
  }
  return routes;
}

}  // namespace dts
