#pragma once

#include <memory>
#include <vector>

#include "actors/registry/outbox.hpp"

namespace dts::dist_ts {
class Walker;
}  // namespace dts::dist_ts

namespace dts::sim {

/// The actors of a run as plain objects, called on the caller's thread.
class PlainActors {
 public:
  /// Posts a `Boot` for each actor to the host.
  PlainActors(RunSetup setup, Host& host);
  ~PlainActors();

  void deliver(Envelope&& envelope);
  Traffic traffic() const;

  /// For the checkers, which alone may look inside an actor. Null unless it is DistTS's.
  const dist_ts::Walker* walker(Address address) const;

  class Actor;

 private:
  std::vector<std::unique_ptr<Actor>> actors_;  ///< By address.
};

}  // namespace dts::sim
