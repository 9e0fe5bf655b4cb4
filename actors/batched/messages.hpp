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
using Port = dts::Port<Survey, Spare, Prices, Disclose, Serve, Ack, Nack, Placed, Gather>;
}  // namespace batched

}  // namespace dts
