#include "actors/runtime/links/gateway.hpp"

#include <caf/system_messages.hpp>

#include "actors/protocol/codec.hpp"
#include "model/errors.hpp"

namespace dts::runtime {
namespace {

// These two must keep their form in every version, so that a mismatch can be named.
using GreetAtom = caf::atom_constant<caf::atom("greet")>;
using DropAtom = caf::atom_constant<caf::atom("drop")>;
using FrameAtom = caf::atom_constant<caf::atom("frame")>;

constexpr std::uint64_t kNoteEpoch = 0;  // Runs count from 1.
constexpr std::size_t kBundleBytes = 1 << 16;

/// Only a whole frame is a sign of life to CAF, so long messages travel in pieces. One of this size
/// arrives within the limit on silence at 20 kbit/s.
constexpr std::size_t kFrameBytes = 1 << 14;

/// The greeting is the sender's address, the receiver's, then the identity's names and values.
std::string differences(const Identity& ours, const std::vector<std::string>& greeting) {
  Identity theirs;
  for (std::size_t i = 2; i + 1 < greeting.size(); i += 2) theirs[greeting[i]] = greeting[i + 1];
  std::string text;
  for (const auto& [name, value] : ours) {
    if (theirs[name] == value) continue;
    text += fmt::format("{}{} ({} here, {} there)", text.empty() ? "" : "; ", name, value,
                        theirs[name].empty() ? "none" : printable(theirs[name]));
  }
  return text;
}

}  // namespace

Gateway::Gateway(caf::actor_config& config, std::shared_ptr<EventQueue> events, bool bundle)
    : caf::event_based_actor(config), events_(std::move(events)), bundle_(bundle) {}

caf::behavior Gateway::make_behavior() {
  set_default_handler(caf::drop);
  set_error_handler([](caf::error&) {});
  set_exit_handler([](caf::exit_msg&) {});
  set_down_handler([this](caf::down_msg& down) {
    report_refusal(down.source);
    if (const auto peer = peer_at(down.source)) drop(*peer, "its connection closed or fell silent");
  });
  return {
      [this](Outbound& outbound) { enqueue_outbound(outbound); },
      [this](FrameAtom, std::uint64_t number, std::uint64_t epoch, bool last, std::string& bytes) {
        on_frame(number, epoch, last, std::move(bytes));
      },
      [this](caf::flush_atom) {
        flush_is_queued_ = false;
        for (Link& link : links_) flush(link);
      },
      [this](GatewayTask& task) { task.run(*this); },
      [this](GreetAtom, const std::vector<std::string>& greeting) {
        on_greeting(caf::actor_cast<caf::actor>(current_sender()), greeting);
      },
      [this](DropAtom) {
        const auto sender = caf::actor_cast<caf::actor_addr>(current_sender());
        report_refusal(sender);
        const auto peer = peer_at(sender);
        if (peer && links_[*peer].up) drop(*peer, "it gave up the link");
      },
  };
}

void Gateway::on_exit() {
  links_.clear();
  early_greetings_.clear();
  refusals_.clear();
  group_.reset();
}

void Gateway::join(Cluster cluster, Identity identity, Linked linked) {
  cluster_ = std::move(cluster);
  identity_ = std::move(identity);
  linked_ = std::move(linked);
  links_.resize(cluster_.nodes.size());
  for (const auto& [sender, greeting] : std::exchange(early_greetings_, {}))
    on_greeting(sender, greeting);
}

void Gateway::dialled(std::size_t peer, const caf::actor& gateway) {
  links_[peer].gateway = gateway;
  links_[peer].dialled = true;
  monitor(gateway);
  greet(gateway, cluster_.nodes[peer].text());
}

void Gateway::greet(const caf::actor& gateway, const std::string& address) {
  std::vector<std::string> greeting{cluster_.nodes[cluster_.self].text(), address};
  for (const auto& [name, value] : identity_) greeting.insert(greeting.end(), {name, value});
  send(gateway, GreetAtom::value, std::move(greeting));
}

void Gateway::on_greeting(const caf::actor& sender, const std::vector<std::string>& greeting) {
  if (!sender || greeting.size() < 2) return;
  if (!linked_) {
    early_greetings_.emplace_back(sender, greeting);
    return;
  }
  std::optional<std::size_t> peer = peer_at(sender.address());
  const bool answers_our_call = peer && links_[*peer].dialled;
  if (!answers_our_call) {
    monitor(sender);
    greet(sender, greeting[0]);
    peer.reset();
    for (std::size_t node = 0; node < links_.size(); ++node) {
      if (node != cluster_.self && cluster_.nodes[node].text() == greeting[0]) peer = node;
    }
  }
  if (std::string cause = objection(peer, greeting); !cause.empty()) {
    refusals_[sender] = {peer, std::move(cause)};
    return send(sender, DropAtom::value);
  }
  Link& link = links_[peer.value()];
  if (link.up) events_->push(PeerDown{*peer, "it started afresh"});
  link = {sender, true, answers_our_call};
  events_->push(PeerUp{*peer});
}

/// Empty if the greeting is that of this peer, and agrees with ours.
std::string Gateway::objection(std::optional<std::size_t> peer,
                               const std::vector<std::string>& greeting) const {
  const std::string claimed = printable(greeting[0]);
  if (const std::string differs = differences(identity_, greeting); !differs.empty())
    return fmt::format("node {} differs from this one in {}", claimed, differs);
  const auto misnamed = [](const std::string& address, const std::string& name) {
    return fmt::format("the node at {} calls itself {}; check its --advertise", address, name);
  };
  if (peer && cluster_.nodes[*peer].text() != greeting[0])
    return misnamed(cluster_.nodes[*peer].text(), claimed);
  if (const std::string own = cluster_.nodes[cluster_.self].text(); own != greeting[1])
    return misnamed(printable(greeting[1]), own);
  return peer ? "" : fmt::format("node {} differs from this one in cluster.csv", claimed);
}

/// A process may exit on a refusal, and so lose what it has not yet written. Hence the refusal
/// waits until the other side has read our greeting and dropped us in turn, or is gone.
void Gateway::report_refusal(const caf::actor_addr& source) {
  if (auto refusal = refusals_.extract(caf::actor_cast<caf::actor>(source)))
    events_->push(std::move(refusal.mapped()));
}

std::optional<std::size_t> Gateway::peer_at(const caf::actor_addr& address) const {
  for (std::size_t peer = 0; peer < links_.size(); ++peer) {
    if (links_[peer].gateway && links_[peer].gateway == address) return peer;
  }
  return std::nullopt;
}

void Gateway::drop(std::size_t peer, const std::string& cause) {
  const Link link = std::exchange(links_[peer], {});
  send(link.gateway, DropAtom::value);
  demonitor(link.gateway);
  (*linked_)[peer] = false;
  if (link.up) events_->push(PeerDown{peer, cause});
}

void Gateway::send_note(std::size_t peer, const std::string& bytes) {
  Link& link = links_[peer];
  flush(link);
  if (link.up) send_frames(link, kNoteEpoch, bytes);
}

void Gateway::send_frames(Link& link, std::uint64_t epoch, std::string_view bytes) {
  do {
    std::string piece{bytes.substr(0, kFrameBytes)};
    bytes.remove_prefix(piece.size());
    send(link.gateway, FrameAtom::value, link.frames_sent++, epoch, bytes.empty(),
         std::move(piece));
  } while (!bytes.empty());
}

/// The flush waits behind all that is in the mailbox now, so bundles grow only under load, and a
/// lone message waits for no timer.
void Gateway::enqueue_outbound(const Outbound& outbound) {
  Link& link = links_[cluster_.node_of[outbound.envelope.to.site]];
  if (!link.up) return;
  if (link.bundle_epoch != outbound.epoch) flush(link);
  link.bundle_epoch = outbound.epoch;
  Encoder{link.bundle}(outbound.envelope);
  if (!bundle_ || link.bundle.size() >= kBundleBytes) {
    flush(link);
  } else if (!std::exchange(flush_is_queued_, true)) {
    send(this, caf::flush_atom::value);
  }
}

void Gateway::flush(Link& link) {
  if (link.bundle.empty()) return;
  send_frames(link, link.bundle_epoch, std::exchange(link.bundle, {}));
}

void Gateway::on_frame(std::uint64_t number, std::uint64_t epoch, bool last, std::string bytes) {
  const auto peer = peer_at(caf::actor_cast<caf::actor_addr>(current_sender()));
  if (!peer || !links_[*peer].up) return;
  if (number != links_[*peer].frames_received++) return drop(*peer, "a message from it was lost");
  std::string& pieces = links_[*peer].pieces;
  if (!last || !pieces.empty()) {
    pieces += bytes;
    if (!last) return;
    bytes = std::exchange(pieces, {});
  }
  if (epoch == kNoteEpoch) return events_->push(PeerNote{*peer, std::move(bytes)});
  if (epoch > epoch_) return early_frames_.push_back({*peer, epoch, std::move(bytes)});
  unpack({*peer, epoch, std::move(bytes)});
}

void Gateway::take_run(std::uint64_t epoch, std::shared_ptr<ActorGroup> group,
                       std::shared_ptr<const Network> network) {
  epoch_ = epoch;
  group_ = std::move(group);
  network_ = std::move(network);
  for (Frame& frame : std::exchange(early_frames_, {})) {
    if (frame.epoch > epoch_) {
      early_frames_.push_back(std::move(frame));
    } else {
      unpack(frame);
    }
  }
}

void Gateway::unpack(const Frame& frame) {
  if (frame.epoch != epoch_ || !links_[frame.peer].up) return;
  try {
    for (Decoder decoder{frame.bytes, *network_}; !decoder.at_end();) {
      Envelope envelope;
      decoder(envelope);
      if (cluster_.node_of[envelope.from.site] != frame.peer)
        reject_bytes("it is from another node's site");
      group_->deliver(std::move(envelope));
    }
  } catch (const std::exception& error) {
    drop(frame.peer, fmt::format("it sent {}", error.what()));
  }
}

}  // namespace dts::runtime
