// The actor through which a node talks to its peers. Only the mesh includes this.
#pragma once

#include <caf/event_based_actor.hpp>

#include "actors/runtime/links/call_list.hpp"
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
  Gateway(caf::actor_config& config, std::shared_ptr<EventQueue> events,
          std::shared_ptr<CallList> calls, bool bundle);

  caf::behavior make_behavior() override;
  void on_exit() override;

  void join(std::string self, Identity identity, bool admit_strangers);
  void dialled(const std::string& peer, const caf::actor& gateway);
  void send_note(const std::string& peer, const std::string& bytes);

  /// Before the run's actors start. `addresses` has each site's node.
  void begin_run(std::uint64_t epoch, const std::vector<std::string>& addresses,
                 std::shared_ptr<const Network> network);
  void take_actors(std::shared_ptr<ActorGroup> group);

 private:
  struct Link {
    std::string peer;
    caf::actor gateway = {};
    bool up = false;
    bool dialled = false;
    std::uint64_t frames_sent = 0;  ///< Frames are numbered, so a gap is an error.
    std::uint64_t frames_received = 0;
    std::string pieces = {};  ///< Of a message that has not all arrived.
    std::string bundle = {};
    std::uint64_t bundle_epoch = 0;
  };
  struct Frame {
    Link* link;
    std::uint64_t epoch;
    std::string bytes;
  };

  void greet(const caf::actor& gateway, const std::string& address);
  void on_greeting(const caf::actor& sender, const std::vector<std::string>& greeting);
  std::string objection(const std::string& peer, const std::vector<std::string>& greeting) const;
  void report_refusal(const caf::actor_addr& source);
  void on_frame(std::uint64_t number, std::uint64_t epoch, bool last, std::string bytes);
  void send_frames(Link& link, std::uint64_t epoch, std::string_view bytes);
  void unpack(Frame frame);
  void enqueue_outbound(const Outbound& outbound);
  void flush(Link& link);
  void drop(Link& link, const std::string& cause);
  Link& link_to(const std::string& peer);
  Link* link_at(const caf::actor_addr& address);

  std::shared_ptr<EventQueue> events_;
  std::shared_ptr<CallList> calls_;
  bool bundle_;
  bool flush_is_queued_ = false;
  std::string self_;  ///< Empty until it has joined.
  Identity identity_;
  bool admit_strangers_ = false;
  std::map<std::string, Link> links_;
  std::vector<std::pair<caf::actor, std::vector<std::string>>> early_greetings_;
  std::map<caf::actor, PeerRefused> refusals_;  ///< Not yet reported.
  std::set<caf::actor_addr> refused_;           ///< Until they are gone.

  std::uint64_t epoch_ = 0;
  std::vector<Link*> link_of_site_;
  std::shared_ptr<ActorGroup> group_;
  std::shared_ptr<const Network> network_;
  std::vector<Frame> early_frames_;
};

}  // namespace dts::runtime

CAF_ALLOW_UNSAFE_MESSAGE_TYPE(dts::runtime::GatewayTask)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(dts::runtime::Outbound)
