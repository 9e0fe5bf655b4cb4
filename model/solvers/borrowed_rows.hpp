#pragma once

#include <vector>

#include "model/solvers/table.hpp"

namespace dts {

/// Gives a solver the matrix of a full table to work in: the table's own if that is lent, or else a
/// copy. It starts with a row for each request, and other rows may follow.
class BorrowedRows {
 public:
  BorrowedRows(const Table& table, const Control& control);

  std::vector<Cost> take();

  /// Unless it is a copy, the table has no costs until it gets them back as they were taken.
  bool is_copy() const { return lender_ == nullptr; }
  void give_back(std::vector<Cost> costs);

 private:
  void swap_into_place(std::vector<Cost>& costs, std::size_t request) const;

  Table table_;
  Network* lender_ = nullptr;
};

}  // namespace dts
