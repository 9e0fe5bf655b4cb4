// The actor through which a node talks to its peers. Only the mesh includes this.
#pragma once

#include <caf/event_based_actor.hpp>

#include "actors/runtime/links/cluster.hpp"
#include "actors/runtime/typed/actor_group.hpp"

namespace dts::runtime {

class Gateway;

/// Work for the gateway from its own process.
struct GatewayTask {
  std::function<void(Gateway&)> run;
};
struct Outbound {
  Envelope envelope;
  std::uint64_t epoch = 0;
};

class Gateway : public caf::event_based_actor {
 public:
  /// Tells the dialler which links need no call.
  using Linked = std::shared_ptr<std::vector<std::atomic<bool>>>;

  Gateway(caf::actor_config& config, std::shared_ptr<EventQueue> events, bool bundle);

  caf::behavior make_behavior() override;
  void on_exit() override;

  void join(Cluster cluster, Identity identity, Linked linked);
  void dialled(std::size_t peer, const caf::actor& gateway);
  void send_note(std::size_t peer, const std::string& bytes);
  void take_run(std::uint64_t epoch, std::shared_ptr<ActorGroup> group,
                std::shared_ptr<const Network> network);

 private:
  struct Link {
    caf::actor gateway;
    bool up = false;
    bool dialled = false;
    std::uint64_t frames_sent = 0;  ///< Frames are numbered, so a gap is an error.
    std::uint64_t frames_received = 0;
    std::string pieces = {};  ///< Of a message that has not all arrived.
    std::string bundle = {};
    std::uint64_t bundle_epoch = 0;
  };
  struct Frame {
    std::size_t peer;
    std::uint64_t epoch;
    std::string bytes;
  };

  void greet(const caf::actor& gateway, const std::string& address);
  void on_greeting(const caf::actor& sender, const std::vector<std::string>& greeting);
  std::string objection(std::optional<std::size_t> peer,
                        const std::vector<std::string>& greeting) const;
  void report_refusal(const caf::actor_addr& source);
  void on_frame(std::uint64_t number, std::uint64_t epoch, bool last, std::string bytes);
  void send_frames(Link& link, std::uint64_t epoch, std::string_view bytes);
  void unpack(const Frame& frame);
  void enqueue_outbound(const Outbound& outbound);
  void flush(Link& link);
  void drop(std::size_t peer, const std::string& cause);
  std::optional<std::size_t> peer_at(const caf::actor_addr& address) const;

  std::shared_ptr<EventQueue> events_;
  bool bundle_;
  bool flush_is_queued_ = false;
  Cluster cluster_;
  Identity identity_;
  Linked linked_;
  std::vector<Link> links_;
  std::vector<std::pair<caf::actor, std::vector<std::string>>> early_greetings_;
  std::map<caf::actor, PeerRefused> refusals_;  ///< Not yet reported.

  std::uint64_t epoch_ = 0;
  std::shared_ptr<ActorGroup> group_;
  std::shared_ptr<const Network> network_;
  std::vector<Frame> early_frames_;
};

}  // namespace dts::runtime

CAF_ALLOW_UNSAFE_MESSAGE_TYPE(dts::runtime::GatewayTask)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(dts::runtime::Outbound)
