#pragma once

#include <caf/allowed_unsafe_message_type.hpp>
#include <caf/replies_to.hpp>
#include <caf/typed_actor.hpp>

#include "actors/protocol/address.hpp"

namespace dts::runtime {

/// A message of one type in an actor's mailbox. Between processes it travels in the mesh's frames.
template <class M>
struct Letter {
  Address from;
  std::uint32_t hops = 0;
  M message;
};

/// One line of a typed actor's interface. CAF tries them in order, so the commonest come first.
template <class M>
using Takes = caf::reacts_to<Letter<M>>;

}  // namespace dts::runtime

template <class M>
struct caf::allowed_unsafe_message_type<dts::runtime::Letter<M>> : std::true_type {};
