// The sequential transportation simplex.
//
// Pivots draw on a small working set of arcs. When none of those is negative, one pass over all
// requests adds each one's most negative arcs, and the run ends when a pass adds nothing. A dense
// table that fits the cache, and comes with no working set, is first priced row by row in a coarse
// copy, which takes fewer pivots. A sparse problem that comes with none is priced from its lists.
#pragma once

#include <span>
#include <vector>

#include "model/problem.hpp"
#include "model/solvers/basis.hpp"
#include "model/solvers/coarse_table.hpp"
#include "model/solvers/working_set.hpp"

namespace dts {

class Simplex {
  using Arc = Basis::Arc;
  using Index = Basis::Index;

 public:
  /// `working` is a guess at the arcs that matter. The basis must have its tree linked.
  Simplex(const Network& network, Basis basis, std::vector<Arc> working = {});

  /// Pivots until the basis is optimal or the control says stop. `requests` are the basis's. More
  /// may be added to both between calls, which then start warm. Threads never change the result.
  Ending optimise(std::span<const Request> requests, const Control& control, const Stopwatch& watch,
                  unsigned threads = 1);

  /// Makes `optimise` end as interrupted once the basis has done this much work.
  void limit_work(std::size_t work) { most_work_ = work; }

  Basis& basis() { return basis_; }
  Stats& stats() { return stats_; }

 private:
  std::optional<Entering> search_rows(std::span<const Request> requests, CoarseTable& table);
  std::optional<Ending> check_in(const Control& control, const Stopwatch& watch);
  Cost least_gain_to_list(std::span<const Request> requests, const Cost* prices) const;
  bool grow_working_set(std::span<const Request> requests, unsigned threads);

  const Network& network_;
  Basis basis_;
  WorkingSet working_;
  std::size_t next_row_ = 0;
  std::size_t most_work_ = SIZE_MAX;
  Stats stats_;
};

/// Whether the simplex prices this problem row by row, and so needs no guess at a working set.
bool is_priced_by_rows(const Network& network, std::size_t requests);

}  // namespace dts
