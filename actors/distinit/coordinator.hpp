#pragma once

#include "actors/distinit/messages.hpp"
#include "actors/protocol/coordinator.hpp"

namespace dts::distinit {

/// Waits until every holder has placed what it can.
class Coordinator : public CoordinatorBase {
 public:
  explicit Coordinator(const Port& port) : CoordinatorBase(port) {}

  using CoordinatorBase::on;

  void on(Address from, Placed placed) {
    objective_ += placed.objective;
    on_holder_placed(from.site, placed);
    if (++placed_ < sites()) return;
    record(objective_);
    if (const auto ending = early_ending(objective_.unmet == 0)) return end_at_start(*ending);
    improve();
  }

 protected:
  virtual void on_holder_placed(ServerId holder, const Placed& placed) {}
  virtual void end_at_start(Ending ending) { gather(ending); }
  virtual void improve() { gather(Ending::kUnproved); }

  Objective objective_;  ///< Of the plan, as far as the coordinator knows it.

 private:
  std::size_t placed_ = 0;
};

}  // namespace dts::distinit
