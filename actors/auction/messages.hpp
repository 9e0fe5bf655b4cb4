// Auction prices are costs times 2n + 1, which takes 128 bits. An item is a request, numbered in
// the order in which its holder announced it to that source.
#pragma once

#include <vector>

#include "actors/protocol/port.hpp"

namespace dts {

/// A server's capacity, to the coordinator.
struct Supply {
  Amount capacity;
  DISTTS_MESSAGE(Supply, capacity)
};

/// Begins a phase at a holder.
struct Open {
  Amount dummy_demand;  ///< All capacity, for the first site's holder. Otherwise 0.
  Total last_epsilon = 0;
  DISTTS_MESSAGE(Open, dummy_demand, last_epsilon)
};

struct Listing {
  Total cost = 0;
  Amount demand;
  DISTTS_FIELDS(cost, demand)
};

/// Every item is one unowned lot at this price.
struct Announce {
  std::vector<Listing> listings;  ///< In the first phase only.
  std::vector<Total> prices;
  DISTTS_MESSAGE(Announce, listings, prices)
};

/// To a source: bid, once you have had this many announcements and awards in all.
struct Call {
  Total epsilon = 0;
  std::uint64_t awaited = 0;
  DISTTS_MESSAGE(Call, epsilon, awaited)
};

struct Want {
  std::uint32_t item = 0;
  Amount amount;
  DISTTS_FIELDS(item, amount)
};

struct Bid {
  Total level = 0;
  std::vector<Want> wants;
  DISTTS_MESSAGE(Bid, level, wants)
};

/// The holders that a source wrote to.
struct Bidden {
  std::vector<ServerId> holders;
  DISTTS_MESSAGE(Bidden, holders)
};

/// To a holder: assign, once you have this many bids.
struct Close {
  Total epsilon = 0;
  std::uint64_t awaited = 0;
  DISTTS_MESSAGE(Close, epsilon, awaited)
};

struct RivalLot {
  Amount amount;
  Total price = 0;
  DISTTS_FIELDS(amount, price)
};

struct Standing {
  std::uint32_t item = 0;
  Amount own;
  std::vector<RivalLot> rivals;
  DISTTS_FIELDS(item, own, rivals)
};

/// The items that changed since this source last heard.
struct Award {
  std::vector<Standing> standings;
  DISTTS_MESSAGE(Award, standings)
};

/// The sources that a holder wrote to, apart by whether they must bid again.
struct Assigned {
  std::vector<Address> winners;
  std::vector<Address> losers;
  Objective objective;
  DISTTS_MESSAGE(Assigned, winners, losers, objective)
};

/// Go back to the routes at the end of the last phase.
DISTTS_SIGNAL(Rollback);

namespace auction {
using Port =
    dts::Port<Supply, Open, Announce, Call, Bid, Bidden, Close, Award, Assigned, Rollback, Gather>;
}  // namespace auction

}  // namespace dts
