#include "model/solvers/borrowed_rows.hpp"

#include <algorithm>

#include "model/draft.hpp"

namespace dts {

/// The requests of a CDN's site share one row, so those need a copy.
BorrowedRows::BorrowedRows(const Table& table, const Control& control) : table_(table) {
  const auto is_shared = [](const Request& a, const Request& b) { return a.site >= b.site; };
  if (control.lends_costs && std::adjacent_find(table.requests.begin(), table.requests.end(),
                                                is_shared) == table.requests.end())
    lender_ = const_cast<Network*>(&table.network);
}

std::vector<Cost> BorrowedRows::take() {
  const std::size_t servers = table_.network.servers;
  const std::size_t count = table_.requests.size();
  std::vector<Cost> costs = is_copy() ? room_for_table(servers, count) : std::move(lender_->costs);
  for (std::size_t r = 0; r < count; ++r) {
    if (is_copy()) {
      costs.insert(costs.end(), table_.row(r), table_.row(r) + servers);
    } else {
      swap_into_place(costs, r);
    }
  }
  return costs;
}

void BorrowedRows::give_back(std::vector<Cost> costs) {
  for (std::size_t r = table_.requests.size(); r-- > 0;) swap_into_place(costs, r);
  lender_->costs = std::move(costs);
}

void BorrowedRows::swap_into_place(std::vector<Cost>& costs, std::size_t request) const {
  const std::size_t servers = table_.network.servers;
  const std::size_t site = table_.requests[request].site;
  Cost* const row = &costs[request * servers];
  if (site != request) std::swap_ranges(row, row + servers, &costs[site * servers]);
}

}  // namespace dts
