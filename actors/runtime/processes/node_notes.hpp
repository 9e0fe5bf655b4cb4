// What the nodes of a one-off solve tell each other, outside the algorithm.
#pragma once

#include <string>
#include <variant>

#include "actors/registry/outbox.hpp"

namespace dts::runtime {

/// Enough to agree on the decimal scale and on what `auto` means.
struct Hello {
  NumberProfile demands;
  std::uint64_t requests = 0;
  DISTTS_MESSAGE(Hello, demands, requests)
};

/// To the first node: this one had Ctrl-C, or ran out of time.
DISTTS_SIGNAL(Halt);

/// From the first node, which needs all requests to certify and print the plan.
DISTTS_SIGNAL(Collect);

struct SharedRequest {
  SiteId site;
  std::string content;
  Amount demand;
  DISTTS_FIELDS(site, content, demand)
};

struct Share {
  std::vector<SharedRequest> requests;  ///< In the node's own order.
  Traffic traffic;
  DISTTS_MESSAGE(Share, requests, traffic)
};

/// The exit code for all, and the cause if it is a failure.
struct Farewell {
  std::uint8_t code = 0;
  std::string cause;
  DISTTS_MESSAGE(Farewell, code, cause)
};

using NodeNote = std::variant<Hello, Halt, Collect, Share, Farewell>;

}  // namespace dts::runtime
