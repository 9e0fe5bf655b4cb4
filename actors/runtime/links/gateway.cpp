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

Gateway::Gateway(caf::actor_config& config, std::shared_ptr<EventQueue> events,
                 std::shared_ptr<CallList> calls, bool bundle)
    : caf::event_based_actor(config),
      events_(std::move(events)),
      calls_(std::move(calls)),
      bundle_(bundle) {}

caf::behavior Gateway::make_behavior() {
  set_default_handler(caf::drop);
  set_error_handler([](caf::error&) {});
  set_exit_handler([](caf::exit_msg&) {});
  set_down_handler([this](caf::down_msg& down) {
    report_refusal(down.source);
    refused_.erase(down.source);
    if (Link* link = link_at(down.source)) drop(*link, "its connection closed or fell silent");
  });
  return {
      [this](Outbound& outbound) { enqueue_outbound(outbound); },
      [this](FrameAtom, std::uint64_t number, std::uint64_t epoch, bool last, std::string& bytes) {
        on_frame(number, epoch, last, std::move(bytes));
      },
      [this](caf::flush_atom) {
        flush_is_queued_ = false;
        for (auto& [peer, link] : links_) flush(link);
      },
      [this](GatewayTask& task) { task.run(*this); },
      [this](GreetAtom, const std::vector<std::string>& greeting) {
        on_greeting(caf::actor_cast<caf::actor>(current_sender()), greeting);
      },
      [this](DropAtom) {
        const auto sender = caf::actor_cast<caf::actor_addr>(current_sender());
        report_refusal(sender);
        Link* link = link_at(sender);
        if (link != nullptr && link->up) drop(*link, "it gave up the link");
      },
  };
}

void Gateway::on_exit() {
  links_.clear();
  early_greetings_.clear();
  refusals_.clear();
  refused_.clear();
  group_.reset();
}

void Gateway::join(std::string self, Identity identity, bool admit_strangers) {
  self_ = std::move(self);
  identity_ = std::move(identity);
  admit_strangers_ = admit_strangers;
  for (const auto& [sender, greeting] : std::exchange(early_greetings_, {}))
    on_greeting(sender, greeting);
}

void Gateway::dialled(const std::string& peer, const caf::actor& gateway) {
  Link& link = link_to(peer);
  if (link.up) return;  // It called us meanwhile.
  link = {peer, gateway, false, true};
  monitor(gateway);
  greet(gateway, peer);
  if (!admit_strangers_) return;
  // A newcomer's call may cross ours, and then a greeting can be lost.
  delayed_send(this, std::chrono::seconds{5},
               GatewayTask{[&link, address = gateway.address()](Gateway& self) {
                 if (!link.up && link.gateway == address && !self.refused_.contains(address))
                   self.drop(link, "");
               }});
}

void Gateway::greet(const caf::actor& gateway, const std::string& address) {
  std::vector<std::string> greeting{self_, address};
  for (const auto& [name, value] : identity_) greeting.insert(greeting.end(), {name, value});
  send(gateway, GreetAtom::value, std::move(greeting));
}

void Gateway::on_greeting(const caf::actor& sender, const std::vector<std::string>& greeting) {
  if (!sender || greeting.size() < 2) return;
  if (self_.empty()) {
    early_greetings_.emplace_back(sender, greeting);
    return;
  }
  const Link* known = link_at(sender.address());
  const bool answers_our_call = known != nullptr && known->dialled && !known->up;
  const std::string peer = answers_our_call ? known->peer : greeting[0];
  if (known != nullptr && known->up && known->dialled) return;  // A late answer to a crossed call.
  if (!answers_our_call) {
    monitor(sender);
    greet(sender, peer);
  }
  if (std::string cause = objection(peer, greeting); !cause.empty()) {
    if (refused_.insert(sender.address()).second) refusals_[sender] = {peer, std::move(cause)};
    return send(sender, DropAtom::value);
  }
  Link& link = link_to(peer);
  if (link.up) events_->push(PeerDown{peer, "it started afresh"});
  link = {peer, sender, true, answers_our_call};
  calls_->set_linked(peer, true);
  events_->push(PeerUp{peer});
}

/// Empty if the greeting is that of this peer, and agrees with ours.
std::string Gateway::objection(const std::string& peer,
                               const std::vector<std::string>& greeting) const {
  const std::string claimed = printable(greeting[0]);
  if (const std::string differs = differences(identity_, greeting); !differs.empty())
    return fmt::format("node {} differs from this one in {}", claimed, differs);
  const auto misnamed = [](const std::string& address, const std::string& name) {
    return fmt::format("the node at {} calls itself {}; check its --advertise", address, name);
  };
  if (peer != greeting[0]) return misnamed(peer, claimed);
  if (self_ != greeting[1]) return misnamed(printable(greeting[1]), self_);
  if (peer == self_) return fmt::format("another node calls itself {} too", claimed);
  if (admit_strangers_ ? Endpoint::parse(peer) && claimed == peer : calls_->lists(peer)) return "";
  return fmt::format("node {} differs from this one in cluster.csv", claimed);
}

/// A process may exit on a refusal, and so lose what it has not yet written. Hence the refusal
/// waits until the other side has read our greeting and dropped us in turn, or is gone.
void Gateway::report_refusal(const caf::actor_addr& source) {
  if (auto refusal = refusals_.extract(caf::actor_cast<caf::actor>(source)))
    events_->push(std::move(refusal.mapped()));
}

Gateway::Link& Gateway::link_to(const std::string& peer) {
  return links_.try_emplace(peer, Link{peer}).first->second;
}

Gateway::Link* Gateway::link_at(const caf::actor_addr& address) {
  for (auto& [peer, link] : links_) {
    if (link.gateway && link.gateway == address) return &link;
  }
  return nullptr;
}

void Gateway::drop(Link& link, const std::string& cause) {
  const Link was = std::exchange(link, Link{link.peer});
  send(was.gateway, DropAtom::value);
  demonitor(was.gateway);
  calls_->set_linked(was.peer, false);
  if (was.up) events_->push(PeerDown{was.peer, cause});
}

void Gateway::send_note(const std::string& peer, const std::string& bytes) {
  Link& link = link_to(peer);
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
  if (outbound.epoch != epoch_) return;
  Link& link = *link_of_site_[outbound.envelope.to.site];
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
  Link* link = link_at(caf::actor_cast<caf::actor_addr>(current_sender()));
  if (link == nullptr || !link->up) return;
  if (number != link->frames_received++) return drop(*link, "a message from it was lost");
  if (!last || !link->pieces.empty()) {
    link->pieces += bytes;
    if (!last) return;
    bytes = std::exchange(link->pieces, {});
  }
  if (epoch == kNoteEpoch) return events_->push(PeerNote{link->peer, std::move(bytes)});
  unpack({link, epoch, std::move(bytes)});
}

void Gateway::begin_run(std::uint64_t epoch, const std::vector<std::string>& addresses,
                        std::shared_ptr<const Network> network) {
  epoch_ = epoch;
  group_.reset();
  network_ = std::move(network);
  link_of_site_.clear();
  for (const std::string& address : addresses) link_of_site_.push_back(&link_to(address));
}

void Gateway::take_actors(std::shared_ptr<ActorGroup> group) {
  group_ = std::move(group);
  for (Frame& frame : std::exchange(early_frames_, {})) unpack(std::move(frame));
}

void Gateway::unpack(Frame frame) {
  if (frame.epoch < epoch_ || !frame.link->up) return;
  if (frame.epoch > epoch_ || !group_) return early_frames_.push_back(std::move(frame));
  try {
    for (Decoder decoder{frame.bytes, *network_}; !decoder.at_end();) {
      Envelope envelope;
      decoder(envelope);
      if (link_of_site_[envelope.from.site] != frame.link)
        reject_bytes("it is from another node's site");
      group_->deliver(std::move(envelope));
    }
  } catch (const std::exception& error) {
    drop(*frame.link, fmt::format("it sent {}", error.what()));
  }
}

}  // namespace dts::runtime
