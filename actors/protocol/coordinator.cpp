#include "actors/protocol/coordinator.hpp"

#include <utility>

#include "model/errors.hpp"

namespace dts {

CoordinatorBase::CoordinatorBase(const Port<Gather>& port) : port_(port) {
  outcome_.routes.resize(port.network().servers);
}

void CoordinatorBase::on(Address, Interrupt) {
  interrupted_ = true;
  on_interrupt();
}

std::optional<Ending> CoordinatorBase::early_ending(bool all_served) const {
  if (port_.common().settings.stop_at_feasible && all_served) return Ending::kUnproved;
  if (interrupted_) return Ending::kInterrupted;
  return std::nullopt;
}

void CoordinatorBase::record(const Objective& objective) {
  stats_.history.record(
      {static_cast<double>(port_.now()) / kTicksPerSecond, stats_.pivots, objective});
}

void CoordinatorBase::gather(Ending ending, bool from_servers) {
  outcome_.ending = ending;
  if (!from_servers) return ask_holders();
  awaited_ = sites();
  port_.send_to_all(Role::kServer, Gather{});
}

void CoordinatorBase::ask_holders() {
  awaited_ = sites();
  for (const ServerId site : port_.common().sites) {
    port_.send(holder_at(site), Gather{std::exchange(outcome_.routes[site], {})});
  }
}

void CoordinatorBase::on(Address from, Routes routes) {
  ensure(awaited_ > 0, "routes come only when asked for");
  for (const Route& route : routes.routes) forward(routes.holder, route);
  pivots_.insert(pivots_.end(), routes.pivots.begin(), routes.pivots.end());
  stats_.cancelled_cycles += routes.cancelled_cycles;
  stats_.riders += routes.riders;
  if (--awaited_ > 0) return;
  if (from.role == Role::kServer) return ask_holders();
  on_gathered(pivots_);
  outcome_.stats = std::move(stats_);
  port_.finish(std::move(outcome_));
}

}  // namespace dts
