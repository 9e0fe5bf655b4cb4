#include "actors/auction/coordinator.hpp"

namespace dts::auction {

Coordinator::Coordinator(const Port& port)
    : CoordinatorBase(port),
      port_(port),
      terms_(port.common()),
      epsilon_(std::max<Total>(1, terms_.range / port.common().settings.epsilon_start)),
      awaited_(sites()),
      objectives_(port.network().servers) {}

void Coordinator::on(Address, Supply supply) {
  capacity_ += supply.capacity;
  if (--awaited_ == 0) open_phase(0);
}

void Coordinator::open_phase(Total last_epsilon) {
  awaited_ = sites();
  for (const ServerId site : port_.common().sites) {
    port_.send(holder_at(site),
               Open{site == port_.self().site ? capacity_ : Amount{}, last_epsilon});
  }
}

void Coordinator::on(Address from, Assigned assigned) {
  for (const Address source : assigned.winners) ++written_to_source_[source];
  for (const Address source : assigned.losers) ++written_to_source_[source];
  losers_.insert(assigned.losers.begin(), assigned.losers.end());
  Objective& before = objectives_[from.site];
  objective_ += {assigned.objective.unmet - before.unmet, assigned.objective.cost - before.cost};
  before = assigned.objective;
  if (--awaited_ > 0) return;

  if (!last_phase_ || objective_ < *last_phase_) record(objective_);
  if (const auto ending = early_ending(objective_.unmet == 0)) {
    if (last_phase_ && *last_phase_ < objective_) port_.send_to_all(Role::kHolder, Rollback{});
    return gather(*ending);
  }
  if (losers_.empty()) return end_phase();
  call_for_bids();
}

/// In the first phase ε doubles now and then. Otherwise a local shortfall would have to bid its way
/// up to the cost of unmet demand in small steps.
void Coordinator::call_for_bids() {
  if (++stats_.rounds % (4 * sites()) == 0 && !last_phase_) {
    epsilon_ = std::min(2 * epsilon_, terms_.widest_step);
  }
  awaited_ = losers_.size();
  for (const Address source : losers_)
    port_.send(source, Call{epsilon_, written_to_source_[source]});
  losers_.clear();
}

void Coordinator::on(Address, Bidden bidden) {
  for (const ServerId holder : bidden.holders) ++bids_to_holder_[holder];
  if (--awaited_ > 0) return;
  if (bids_to_holder_.empty()) return end_phase();
  awaited_ = bids_to_holder_.size();
  for (const auto& [holder, bids] : bids_to_holder_)
    port_.send(holder_at(holder), Close{epsilon_, bids});
  bids_to_holder_.clear();
}

void Coordinator::end_phase() {
  if (epsilon_ == 1) return gather(Ending::kComplete);
  last_phase_ = objective_;
  const Total last_epsilon = epsilon_;
  epsilon_ = std::max<Total>(1, epsilon_ / port_.common().settings.epsilon_factor);
  open_phase(last_epsilon);
}

}  // namespace dts::auction
