#pragma once

#include <vector>

#include "actors/protocol/port.hpp"

namespace dts {

/// What a request was to the server in the last plan. A server answers claims in this order, which
/// rebuilds the last basis from the leaves up. A cold start has only new ones.
enum class Claim : std::uint8_t { kChild, kParent, kNew, kLast = kNew };

struct Ask {
  RequestId request;
  Amount amount;  ///< 0 gives up a claim, and gets no answer.
  Cost cost;
  Claim claim = Claim::kNew;
  DISTTS_FIELDS(request, amount, cost, claim)
};

struct Serve {
  std::vector<Ask> asks;
  DISTTS_MESSAGE(Serve, asks)
};

struct Grant {
  RequestId request;
  Amount amount;
  bool below = false;  ///< The server is now empty, and hangs from the request.
  DISTTS_FIELDS(request, amount, below)
};

/// Some of the asks were granted, in full or in part.
struct Ack {
  std::vector<Grant> grants;
  DISTTS_MESSAGE(Ack, grants)
};

struct Nack {
  std::vector<RequestId> requests;
  DISTTS_MESSAGE(Nack, requests)
};

/// From a holder to the coordinator: it has nothing more to ask.
struct Placed {
  Objective objective;
  DISTTS_MESSAGE(Placed, objective)
};

namespace distinit {
using Port = dts::Port<Serve, Ack, Nack, Placed, Gather>;
}  // namespace distinit

}  // namespace dts
