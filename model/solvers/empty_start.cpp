#include "model/solvers/empty_start.hpp"

#include <cmath>
#include <utility>

#include "model/solvers/requests_by_server.hpp"

namespace dts {

/// Searches breadth first, until half of the requests were in narrow levels, or in wide ones.
bool is_thin(const Table& table) {
  const RequestsByServer by_server{table.network, table.requests};
  const std::size_t count = table.requests.size();
  const auto widest = static_cast<std::size_t>(2 * std::sqrt(count));
  std::vector<std::uint8_t> is_seen(count);
  std::vector<std::uint8_t> is_passed(table.capacities.size());
  std::vector<std::uint32_t> queue(count + 1);
  std::size_t size = 0;
  const auto add = [&](std::uint32_t request) {
    queue[size] = request;
    size += 1 - std::exchange(is_seen[request], 1);
  };
  std::size_t in_wide = 0;
  std::uint32_t start = 0;
  for (std::size_t at = 0; 2 * (at - in_wide) < count;) {
    while (at == size) add(start++);
    in_wide += size - at > widest ? size - at : 0;
    if (2 * in_wide > count) return false;
    for (const std::size_t end = size; at < end; ++at) {
      for (const ServerId s : table.network.members(table.requests[queue[at]].replicas)) {
        if (std::exchange(is_passed[s], 1) != 0) continue;
        for (const std::uint32_t next : by_server.near(s)) add(next);
      }
    }
  }
  return true;
}

Simplex empty_start(const Table& table) {
  Basis basis{table.capacities, table.requests.size()};
  for (const Request& request : table.requests)
    basis.add_request(request.demand, basis.root(), kUnmetCost);
  basis.link_tree();
  return {table.network, std::move(basis)};
}

}  // namespace dts
