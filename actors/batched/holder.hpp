#pragma once

#include "actors/batched/messages.hpp"
#include "actors/distinit/holder.hpp"

namespace dts::batched {

/// Answers each set of prices with its most violating requests: those with flow on an arc, the
/// unmet one included, that is not the cheapest. A request is disclosed once, with its routes, and
/// from then on it is the coordinator's.
class Holder : public distinit::Holder {
 public:
  Holder(const Port& port, HolderSetup setup);

  using distinit::Holder::on;
  void on(Address from, Boot);
  void on(Address from, Prices prices);
  void on(Address from, Gather gather);

 private:
  void on_placed() override;
  std::span<const Tie> ties_of(RequestId id) const;
  Cost violation(RequestId id) const;

  const Port port_;
  std::vector<std::uint32_t> first_tie_;
  std::vector<bool> disclosed_;
  std::vector<Cost> prices_;
  std::size_t quota_;
  bool awaits_first_prices_;
  bool seeds_prices_;
};

}  // namespace dts::batched
