#pragma once

#include <map>
#include <set>

#include "actors/distinit/messages.hpp"

namespace dts::distinit {

/// Asks, for each request's remainder, the cheapest server that it has not tried. After a warm
/// start it first asks the servers that the request was tied to, those below it before its parent.
class Holder {
 public:
  Holder(const Port& port, HolderSetup setup);
  virtual ~Holder() = default;

  void on(Address, Boot) { begin(port_.common().last_prices); }
  void on(Address from, Ack ack);
  void on(Address from, Nack nack);
  void on(Address from, Gather);

 protected:
  /// Servers are ranked by their costs plus these prices, if there are any. They must stay valid.
  void begin(std::span<const Cost> prices);
  virtual void on_placed() {}

  std::vector<Request> requests_;
  std::vector<Tie> ties_;  ///< The grants.

 private:
  struct Search {
    Amount remainder;
    std::uint32_t next_tie = 0;
    std::uint32_t end_tie = 0;
    std::uint32_t new_asks = 0;
    ServerId asked;
  };

  void take(ServerId server, const Grant& grant);
  void ask_next(RequestId id);
  bool ask_tied_server(RequestId id);
  void flush();

  const Port port_;
  std::span<const Cost> guide_;
  std::vector<Tie> last_ties_;
  std::vector<Search> searches_;
  std::set<ServerId> full_;
  std::map<ServerId, Serve> unsent_;
  std::size_t open_ = 0;
  Objective objective_;
};

}  // namespace dts::distinit
