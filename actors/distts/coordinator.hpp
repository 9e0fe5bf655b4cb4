#pragma once

#include <set>

#include "actors/distinit/coordinator.hpp"
#include "actors/distts/messages.hpp"

namespace dts::dist_ts {

/// Starts DistTS and detects its end. It takes no part in any pivot.
///
/// A wave adds up the messages that all actors have sent and received. One wave can balance by
/// chance, since actors answer at different moments. If two in a row give four equal totals,
/// nothing was in flight between them: no token exists, and no arc is negative.
class Coordinator : public distinit::Coordinator {
 public:
  explicit Coordinator(const Port& port) : distinit::Coordinator(port), port_(port) {}

  using distinit::Coordinator::on;
  void on(Address from, Echo echo);
  void on(Address from, Unmet unmet);

 private:
  void on_holder_placed(ServerId holder, const Placed& placed) override;
  void end_at_start(Ending ending) override { gather(ending, true); }
  void improve() override;
  void on_interrupt() override { stop_if_due(); }
  void on_gathered(std::vector<PivotRecord>& pivots) override;

  template <class M>
  void send_to_everyone(const M& message) {
    port_.send_to_all(Role::kServer, message);
    port_.send_to_all(Role::kHolder, message);
  }
  void send_wave();
  void stop_if_due();
  void on_quiet();

  const Port port_;
  bool running_ = false;
  bool stopped_ = false;
  std::set<ServerId> short_holders_;
  std::size_t echoes_awaited_ = 0;
  Echo totals_;
  std::optional<std::uint64_t> last_balance_;  ///< The last wave's totals, if they were equal.
};

}  // namespace dts::dist_ts
