// What stands behind every actor's port: it puts messages in envelopes, counts them, and hands
// them to a runtime.
#pragma once

#include <array>
#include <atomic>

#include "actors/protocol/port.hpp"
#include "actors/registry/message.hpp"

namespace dts {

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

class Outbox final : public Context {
 public:
  Outbox(Address self, std::shared_ptr<const Common> common, Host& host)
      : Context(self, std::move(common)), host_(host) {}

  void send(Address to, Message&& message);
  std::int64_t now() const override { return host_.now(); }
  void hand_in(std::vector<Tie> ties, Routes routes) override;
  void finish(Outcome outcome) override { host_.finish(std::move(outcome)); }

  void note_arrival(std::uint32_t hops);
  void add_traffic_to(Traffic& traffic) const;

 private:
  Host& host_;

  // Only the actor writes these. They are atomic so that its runtime may show progress.
  std::array<std::atomic<std::uint64_t>, kMessageTypes> sent_{};
  std::atomic<std::uint64_t> remote_ = 0;
  std::atomic<std::uint32_t> hops_ = 0;
};

}  // namespace dts
