// A protocol class's only way out. It takes a message, changes its own state, and uses its port.
#pragma once

#include <array>
#include <atomic>

#include "actors/protocol/setup.hpp"
#include "actors/registry/message.hpp"

namespace dts {

/// Ports tell time in these, to a second, or to a unit of virtual time.
inline constexpr double kTicksPerSecond = 1e9;

/// What a runtime provides. Between two actors it must deliver each message once, and in order.
class Host {
 public:
  virtual ~Host() = default;
  virtual void post(Envelope&& envelope) = 0;
  virtual std::int64_t now() const = 0;
  virtual void keep(ServerId holder, std::vector<Tie> ties) = 0;
  virtual void finish(Outcome outcome) = 0;
};

struct Traffic {
  std::vector<std::uint64_t> by_type = std::vector<std::uint64_t>(kMessageTypes);
  std::uint64_t remote = 0;
  std::uint32_t hops = 0;
  DISTTS_FIELDS(by_type, remote, hops)

  std::uint64_t total() const;
  void add(const Traffic& other);
  void write_to(Stats& stats) const;
};

class Port {
 public:
  Port(Address self, std::shared_ptr<const Common> common, Host& host)
      : self_(self), common_(std::move(common)), host_(host) {}

  Address self() const { return self_; }
  const Common& common() const { return *common_; }
  const Network& network() const { return *common_->network; }

  void send(Address to, Message&& message);
  void send_to_all(Role role, const Message& message);

  /// For logs and statistics. No decision depends on it.
  std::int64_t now() const { return host_.now(); }

  /// A holder's answer to `Gather`: it sends its routes, or keeps them, as the settings say.
  void hand_in(std::vector<Tie> ties, Routes routes = {});
  void finish(Outcome outcome) { host_.finish(std::move(outcome)); }

  // For the runtime.
  void note_arrival(std::uint32_t hops);
  void add_traffic_to(Traffic& traffic) const;

 private:
  Address self_;
  std::shared_ptr<const Common> common_;
  Host& host_;

  // Only the actor writes these. They are atomic so that its runtime may show progress.
  std::array<std::atomic<std::uint64_t>, kMessageTypes> sent_{};
  std::atomic<std::uint64_t> remote_ = 0;
  std::atomic<std::uint32_t> hops_ = 0;
};

}  // namespace dts
