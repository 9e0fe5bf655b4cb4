#pragma once

#include <vector>

#include "actors/distinit/messages.hpp"
#include "actors/protocol/port.hpp"

namespace dts {

DISTTS_SIGNAL(Survey);

struct Spare {
  Amount amount;
  DISTTS_MESSAGE(Spare, amount)
};

struct PriceChange {
  ServerId server;
  Cost price;
  DISTTS_FIELDS(server, price)
};

struct Prices {
  std::vector<PriceChange> changes;
  DISTTS_MESSAGE(Prices, changes)
};

/// A few of a holder's requests, each with the demand of all that it stands for.
struct Sampled {
  std::vector<Request> requests;
  DISTTS_MESSAGE(Sampled, requests)
};

struct Disclosed {
  RequestId id;
  Request request;
  std::vector<Route> routes;  ///< What they leave of the demand is unmet.
  DISTTS_FIELDS(id, request, routes)
};

struct Disclose {
  std::vector<Disclosed> requests;
  std::uint64_t held = 0;  ///< How many requests the holder has in all.
  DISTTS_MESSAGE(Disclose, requests, held)
};

namespace batched {
using Port = dts::Port<Survey, Spare, Prices, Sampled, Disclose, Serve, Ack, Nack, Placed, Gather>;

/// With a large catalogue and no earlier plan, DistInit first waits for the prices of a sample.
inline bool starts_with_sample(const Common& common) {
  constexpr std::size_t kLeastRequestsOfASite = 500;
  return common.last_prices.empty() &&
         common.settings.requests >= kLeastRequestsOfASite * common.sites.size();
}
}  // namespace batched

}  // namespace dts
