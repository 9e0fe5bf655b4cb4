// Finds a request's cheapest arcs under given prices.
#pragma once

#include <span>
#include <vector>

#include "model/network.hpp"

namespace dts {

/// Above the cost plus price of any real arc, and below that of any missing one.
inline constexpr Cost kAboveAnyOffer{kUnmetCost.units + kUnmetCost.units / 2};

/// A server's cost to a request, and that plus the server's price.
struct Offer {
  Cost sum;
  Cost cost;
  std::uint32_t server;
};

/// Holds scratch space, so each thread needs its own.
class Pricer {
 public:
  explicit Pricer(const Network& network);

  /// The least cost plus price, or something above M if no server has a route.
  Cost least(const Request& request, const Cost* prices) const;

  /// The first offer whose sum is that least one.
  Offer offer_at(const Request& request, const Cost* prices, Cost least);

  /// The least sum, with the server that gives it and the next least sum.
  std::pair<Offer, Cost> best_two(const Request& request, const Cost* prices) const;

  /// Up to `most` of the cheapest offers below `bound`, cheapest first. Valid until the next call.
  std::span<const Offer> cheapest(const Request& request, const Cost* prices, Cost bound,
                                  std::size_t most);

 private:
  bool has_full_row(const Request& request) const;

  const Network& network_;
  std::vector<std::uint32_t> found_;
  std::vector<Offer> offers_;
};

}  // namespace dts
