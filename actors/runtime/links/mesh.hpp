// One process's actor system, and its links to the other nodes over CAF's middleman.
//
// All traffic between two nodes passes between their gateway actors, on one connection that only
// one of them dials. No other actor handle ever travels. So CAF never routes through a third node,
// which would break the order of messages, and messages to a peer are bundled on the way.
#pragma once

#include <memory>
#include <optional>

#include "actors/runtime/links/cluster.hpp"
#include "actors/runtime/links/credentials.hpp"
#include "actors/runtime/typed/actor_group.hpp"

namespace dts::runtime {

struct MeshOptions {
  std::optional<Endpoint> listen;  ///< None for a node that is alone. Port 0 takes a free one.
  std::shared_ptr<const Credentials> tls;
  bool insecure = false;  ///< Allows listening beyond loopback without TLS.
  unsigned threads = 1;
  bool heartbeats = true;  ///< Off where something else watches for frozen peers.
  bool bundle = true;      ///< Off only to measure what bundling gains.
};

/// Only the thread that made it can destroy it: CAF waits for that thread to let go of its logger.
class Mesh {
 public:
  explicit Mesh(const MeshOptions& options);
  ~Mesh();

  std::uint16_t port() const;
  EventQueue& events();

  /// For links that are made from now on. The mesh must have been made with TLS.
  void renew(std::shared_ptr<const Credentials> credentials);

  /// Whom to link to, now and whenever a link is lost. A newcomer is a node that its peers may not
  /// list yet.
  void set_peers(std::vector<Endpoint> peers, bool newcomer = false);

  /// Starts linking under this address, and reports each change as an event. A peer with another
  /// identity is refused, and so is one that is not listed, unless strangers are admitted.
  void join(const std::string& self, const Identity& identity, bool admit_strangers = false);

  /// Arrives as a `PeerNote`, in order, unless the link goes down.
  void send_note(const std::string& peer, std::string bytes);

  /// Replaces this node's actors. `addresses` has each site's node. Messages of this epoch that
  /// came early are delivered now, and those of older ones are dropped.
  void start_run(std::uint64_t epoch, RunSetup setup, std::vector<std::string> addresses,
                 Tracer tracer = {});
  void stop_run();

  /// Null between runs.
  ActorGroup* actors();

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace dts::runtime
