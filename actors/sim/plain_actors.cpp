#include "actors/sim/plain_actors.hpp"

#include "actors/registry/protocols.hpp"

namespace dts::sim {

class PlainActors::Actor {
 public:
  Actor(Address self, std::shared_ptr<const Common> common, Host& host)
      : outbox(self, std::move(common), host) {}
  virtual ~Actor() = default;
  virtual void receive(Envelope&& envelope) = 0;
  virtual const dist_ts::Walker* walker() const = 0;

  Outbox outbox;
};

namespace {

template <class Class>
class Shell final : public PlainActors::Actor {
 public:
  template <class... Setup>
  Shell(Address self, std::shared_ptr<const Common> common, Host& host, Setup&&... setup)
      : Actor(self, std::move(common), host), state_(outbox, std::forward<Setup>(setup)...) {}

  void receive(Envelope&& envelope) override {
    std::visit(
        [&]<class M>(M& message) {
          if constexpr (Accepts<Class, M>) {
            state_.on(envelope.from, std::move(message));
          } else {
            reject_message(envelope.message.index());
          }
        },
        envelope.message);
  }

  const dist_ts::Walker* walker() const override {
    if constexpr (std::is_base_of_v<dist_ts::Walker, Class>) return &state_;
    return nullptr;
  }

 private:
  Class state_;
};

}  // namespace

PlainActors::PlainActors(RunSetup setup, Host& host) : actors_(3 * setup.common->network->servers) {
  const auto add = [&]<class Class>(std::type_identity<Class>, Address self, auto&&... own) {
    actors_[self.index()] =
        std::make_unique<Shell<Class>>(self, setup.common, host, std::move(own)...);
    host.post({self, self, 0, Boot{}});
  };
  with_classes(setup.common->settings.protocol, [&]<class S, class H, class C>(Classes<S, H, C>) {
    if (setup.has_coordinator()) add(std::type_identity<C>{}, setup.common->coordinator());
    for (auto& server : setup.servers) add(std::type_identity<S>{}, server_at(server.site), server);
    for (auto& holder : setup.holders) add(std::type_identity<H>{}, holder_at(holder.site), holder);
  });
}

PlainActors::~PlainActors() = default;

void PlainActors::deliver(Envelope&& envelope) {
  const auto& actor = actors_.at(envelope.to.index());
  ensure(actor != nullptr, "a message goes to an actor that exists");
  actor->outbox.note_arrival(envelope.hops);
  actor->receive(std::move(envelope));
}

Traffic PlainActors::traffic() const {
  Traffic traffic;
  for (const auto& actor : actors_) {
    if (actor) actor->outbox.add_traffic_to(traffic);
  }
  return traffic;
}

const dist_ts::Walker* PlainActors::walker(Address address) const {
  return actors_[address.index()]->walker();
}

}  // namespace dts::sim
