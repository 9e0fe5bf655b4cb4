// Finds the entering arcs of a sparse problem, request by request.
//
// It sweeps the requests, and takes the best of the next few. Late in a run a sweep finds little,
// and one pivot mostly calls for another close by. So it then looks there first.
#pragma once

#include <deque>
#include <optional>

#include "model/solvers/requests_by_server.hpp"
#include "model/solvers/working_set.hpp"

namespace dts {

class ListSearch {
  using Index = Basis::Index;

 public:
  /// Whether the network is listed, and no request has so many arcs that it would read them all for
  /// each of very many pivots.
  static bool suits(const Network& network, std::span<const Request> requests);

  ListSearch(const Network& network, std::span<const Request> requests);

  /// A negative arc, if there is any.
  std::optional<Entering> search(const Basis& basis);

  std::size_t arcs_read() const { return arcs_read_; }

 private:
  /// Of a request's best arc. It is 0 unless that is negative, and the least is taken.
  struct Rank {
    std::int64_t value = 0;
    Index row = 0;
  };

  std::int64_t rank(const Basis& basis, Index row);
  Rank sweep(const Basis& basis, std::size_t wanted);
  Rank look_nearby(const Basis& basis, std::size_t wanted);
  std::optional<Entering> find_spare_arc(const Basis& basis);
  void suspect(Index row);

  const Network& network_;
  std::span<const Request> requests_;
  std::size_t stride_;
  std::size_t next_row_ = 0;
  Index next_server_ = 0;
  std::size_t arcs_read_ = 0;
  std::size_t next_spare_check_ = 0;  ///< In arcs read.
  std::size_t last_work_ = SIZE_MAX;
  std::size_t pivot_work_ = 0;  ///< A moving sum over the last pivots.
  std::size_t rows_swept_ = 0;  ///< A moving sum over the last sweeps.

  std::optional<RequestsByServer> by_server_;
  std::deque<Index> suspects_;
  std::vector<std::uint8_t> is_suspect_;
};

}  // namespace dts
