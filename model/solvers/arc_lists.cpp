#include "model/solvers/arc_lists.hpp"

#include <numeric>

#include "model/large_pages.hpp"

namespace dts {

ArcLists arcs_by_request(const Table& table) {
  std::size_t most = 0;
  for (const Request& request : table.requests)
    most += table.network.members(request.replicas).size();
  ArcLists arcs;
  reserve_large(arcs.heads, most);
  reserve_large(arcs.costs, most);
  for (const Request& request : table.requests) {
    table.network.for_each_route(request, [&](ServerId server, Cost cost) {
      arcs.heads.push_back(server.value);
      arcs.costs.push_back(static_cast<double>(cost.units));
    });
    arcs.begin.push_back(static_cast<ArcLists::Index>(arcs.heads.size()));
  }
  return arcs;
}

ArcLists turned_round(const ArcLists& arcs, std::size_t heads) {
  using Index = ArcLists::Index;
  ArcLists turned{std::vector<Index>(heads + 2), large_vector<Index>(arcs.heads.size()),
                  large_vector<double>(arcs.heads.size())};
  for (const Index head : arcs.heads) ++turned.begin[head + 2];
  std::partial_sum(turned.begin.begin(), turned.begin.end(), turned.begin.begin());
  for (Index node = 0; node < arcs.nodes(); ++node) {
    for (Index arc = arcs.begin[node]; arc < arcs.begin[node + 1]; ++arc) {
      const Index twin = turned.begin[arcs.heads[arc] + 1]++;
      turned.heads[twin] = node;
      turned.costs[twin] = arcs.costs[arc];
    }
  }
  turned.begin.pop_back();
  return turned;
}

}  // namespace dts
