#pragma once

#include "actors/protocol/port.hpp"

namespace dts {

/// What every algorithm's coordinator does: it hears of an interrupt, and gathers the plan.
class CoordinatorBase {
 public:
  explicit CoordinatorBase(const Port<Gather>& port);
  virtual ~CoordinatorBase() = default;

  void on(Address from, Boot) {}
  void on(Address from, Interrupt);
  void on(Address from, Routes routes);

 protected:
  /// Ends the run. Servers are asked first if they know routes that their holders do not.
  void gather(Ending ending, bool from_servers = false);

  /// Adds a route for `gather` to give to its holder.
  void forward(ServerId holder, Route route) { outcome_.routes.at(holder).push_back(route); }

  void record(const Objective& objective);
  std::size_t sites() const { return port_.common().sites.size(); }

  /// Why to stop short of the optimum now, if at all.
  std::optional<Ending> early_ending(bool all_served) const;

  virtual void on_interrupt() {}
  virtual void on_gathered(std::vector<PivotRecord>& pivots) {}

  Stats stats_;

 private:
  void ask_holders();

  const Port<Gather> port_;
  Outcome outcome_;
  std::vector<PivotRecord> pivots_;
  std::size_t awaited_ = 0;
  bool interrupted_ = false;
};

}  // namespace dts
