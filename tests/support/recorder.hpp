#pragma once

#include <utility>

#include "actors/registry/outbox.hpp"

namespace dts::testing {

/// A host that only notes what one protocol class sends, for a test to play all the others.
class Recorder : public Host {
 public:
  Recorder(const Problem& problem, Address self, const Settings& settings = {})
      : setup(deal_out(problem, settings)), outbox(self, setup.common, *this) {}

  void post(Envelope&& envelope) override { sent.push_back(std::move(envelope)); }
  std::int64_t now() const override { return 0; }
  void keep(ServerId, std::vector<Tie>) override {}
  void finish(Outcome last_word) override { outcome = std::move(last_word); }

  /// Removes the messages of one type, and returns them with their addressees.
  template <class M>
  std::vector<std::pair<Address, M>> take() {
    std::vector<std::pair<Address, M>> taken;
    std::erase_if(sent, [&](const Envelope& envelope) {
      const M* message = std::get_if<M>(&envelope.message);
      if (message != nullptr) taken.emplace_back(envelope.to, *message);
      return message != nullptr;
    });
    return taken;
  }

  RunSetup setup;
  Outbox outbox;
  std::vector<Envelope> sent;
  std::optional<Outcome> outcome;
};

}  // namespace dts::testing
