// Every message that one actor can send another. A message's place here is its tag on the wire.
#pragma once

#include <variant>

#include "actors/auction/messages.hpp"
#include "actors/batched/messages.hpp"
#include "actors/distinit/messages.hpp"
#include "actors/distts/messages.hpp"
#include "actors/protocol/common_messages.hpp"

namespace dts {

using Message =
    std::variant<Boot, Interrupt, Gather, Routes,                                        //
                 Serve, Ack, Nack, Placed,                                               //
                 Varv, Varu, ReducedCost, Cycle, Bounce, Update, Cancel, Release, Wake,  //
                 Children, Start, Stop, Wave, Echo, Unmet,                               //
                 Survey, Spare, Prices, Sampled, Disclose,                               //
                 Supply, Open, Announce, Call, Bid, Bidden, Close, Award, Assigned, Rollback>;

inline constexpr std::size_t kMessageTypes = std::variant_size_v<Message>;

const char* message_name(std::size_t type);

struct Envelope {
  Address from;
  Address to;
  std::uint32_t hops = 0;  ///< The longest chain of remote messages that led to this one.
  Message message;
  DISTTS_FIELDS(from, to, hops, message)

  bool is_remote() const { return from.site != to.site; }
};

}  // namespace dts
