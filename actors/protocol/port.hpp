// A protocol class's only way out. It takes a message, changes its own state, and uses its port.
#pragma once

#include <tuple>

#include "actors/protocol/common_messages.hpp"
#include "actors/protocol/setup.hpp"

namespace dts {

/// Ports tell time in these, to a second, or to a unit of virtual time.
inline constexpr double kTicksPerSecond = 1e9;

/// What a runtime does for one actor, apart from carrying its protocol's messages.
class Context {
 public:
  Context(Address self, std::shared_ptr<const Common> common)
      : self_(self), common_(std::move(common)) {}
  virtual ~Context() = default;

  Address self() const { return self_; }
  const Common& common() const { return *common_; }

  virtual std::int64_t now() const = 0;
  virtual void hand_in(std::vector<Tie> ties, Routes routes) = 0;
  virtual void finish(Outcome outcome) = 0;

 private:
  Address self_;
  std::shared_ptr<const Common> common_;
};

/// Sends these messages and no others. So a protocol needs to know of no other protocol.
template <class... Messages>
class Port {
 public:
  /// `Sender` is a `Context` that has a `send` for each of the messages.
  template <std::derived_from<Context> Sender>
  Port(Sender& sender)
      : context_(&sender), senders_{[](Context& context, Address to, Messages&& message) {
          static_cast<Sender&>(context).send(to, std::move(message));
        }...} {}

  /// A protocol that builds on another gives that one a part of its port.
  template <class... More>
  Port(const Port<More...>& wider)
      : context_(wider.context_), senders_{std::get<Send<Messages>>(wider.senders_)...} {}

  Address self() const { return context_->self(); }
  const Common& common() const { return context_->common(); }
  const Network& network() const { return *common().network; }

  template <class M>
  void send(Address to, M message) const {
    std::get<Send<M>>(senders_)(*context_, to, std::move(message));
  }
  template <class M>
  void send_to_all(Role role, const M& message) const {
    for (const ServerId site : common().sites) send({site, role}, message);
  }

  /// For logs and statistics. No decision depends on it.
  std::int64_t now() const { return context_->now(); }

  /// A holder's answer to `Gather`: it sends its routes, or keeps them, as the settings say.
  void hand_in(std::vector<Tie> ties, Routes routes = {}) const {
    context_->hand_in(std::move(ties), std::move(routes));
  }
  void finish(Outcome outcome) const { context_->finish(std::move(outcome)); }

 private:
  template <class...>
  friend class Port;
  template <class M>
  using Send = void (*)(Context&, Address, M&&);

  Context* context_;
  std::tuple<Send<Messages>...> senders_;
};

}  // namespace dts
