// What every start of the simplex is given.
#pragma once

#include <span>
#include <vector>

#include "model/problem.hpp"
#include "model/solution.hpp"

namespace dts {

/// A problem without its names. It owns nothing.
struct Table {
  const Network& network;
  std::span<const Amount> capacities;
  std::span<const Request> requests;

  const Cost* row(std::size_t request) const { return network.row(requests[request].site); }

  /// Whether it is a matrix in which every request may use every server.
  bool is_full() const {
    return !network.listed && network.sets() == 1 && network.set_members.size() == network.servers;
  }

  /// Then most requests have one server, and few are close to having another.
  bool is_mostly_leaves() const { return requests.size() > 4 * network.servers; }

  std::vector<Amount> demands() const {
    std::vector<Amount> all;
    all.reserve(requests.size());
    for (const Request& request : requests) all.push_back(request.demand);
    return all;
  }
};

inline Table table_of(const Problem& problem) {
  return {*problem.network, problem.capacities, problem.requests};
}

/// A start that is told to stop cuts its work short, and still gives a valid basis.
struct Effort {
  unsigned threads = 1;
  Control control = {};
  Stopwatch watch = {};
  mutable std::uint64_t bids = 0;

  bool goes_on() const {
    if (control.progress) control.progress(bids, "bids");
    return !control.must_stop(watch);
  }
};

}  // namespace dts
