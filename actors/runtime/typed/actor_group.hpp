// The typed CAF actors of one run in one process.
#pragma once

#include <functional>
#include <memory>

#include "actors/registry/outbox.hpp"
#include "actors/registry/trace.hpp"
#include "actors/runtime/typed/events.hpp"

namespace caf {
class actor_system;
}  // namespace caf

namespace dts::runtime {

struct Wiring {
  std::shared_ptr<EventQueue> events;
  std::uint64_t epoch = 0;
  std::function<void(Envelope&&)> send_elsewhere = {};  ///< For sites of other processes.
  Tracer tracer = {};                                   ///< Called by one thread at a time.
};

class ActorGroup {
 public:
  virtual ~ActorGroup() = default;

  /// From any thread. Throws if the addressee is not here, or does not take such a message.
  virtual void deliver(Envelope&& envelope) = 0;

  /// Ends the actors. They handle and trace no further message. Must precede the system's end.
  virtual void stop() = 0;

  virtual Traffic traffic() const = 0;
};

/// Spawns and boots the actors. One that throws, or exits unasked, reports `RunFailed`.
std::shared_ptr<ActorGroup> start_actors(caf::actor_system& system, RunSetup setup, Wiring wiring);

}  // namespace dts::runtime
