// The three classes of each protocol, for a runtime to wrap.
#pragma once

#include "actors/auction/coordinator.hpp"
#include "actors/auction/holder.hpp"
#include "actors/batched/coordinator.hpp"
#include "actors/batched/holder.hpp"
#include "actors/batched/server.hpp"
#include "actors/distts/coordinator.hpp"
#include "actors/distts/holder.hpp"
#include "actors/distts/server.hpp"
#include "actors/registry/message.hpp"
#include "model/errors.hpp"

namespace dts {

template <class S, class H, class C>
struct Classes {
  using Server = S;
  using Holder = H;
  using Coordinator = C;
};

template <class Visit>
auto with_classes(Protocol protocol, Visit visit) {
  switch (protocol) {
    case Protocol::kDistInit:
      return visit(Classes<distinit::Server, distinit::Holder, distinit::Coordinator>{});
    case Protocol::kDistTs:
      return visit(Classes<dist_ts::Server, dist_ts::Holder, dist_ts::Coordinator>{});
    case Protocol::kBatched:
      return visit(Classes<batched::Server, batched::Holder, batched::Coordinator>{});
    case Protocol::kAuction:
      break;
  }
  return visit(Classes<auction::Server, auction::Holder, auction::Coordinator>{});
}

template <class Class, class M>
concept Accepts = requires(Class& state, M message) {
  state.on(Address{}, std::move(message));
};

[[noreturn]] inline void reject_message(std::size_t type) {
  fail("an actor got a message that is not for it: {}", message_name(type));
}

}  // namespace dts
