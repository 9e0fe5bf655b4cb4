#pragma once

#include <map>
#include <set>

#include "actors/auction/messages.hpp"
#include "actors/auction/terms.hpp"
#include "actors/protocol/coordinator.hpp"

namespace dts::auction {

/// The barrier between bidding and assigning, and the schedule of ε. It wakes only the actors that
/// have work, and tells each how many messages to await.
class Coordinator : public CoordinatorBase {
 public:
  explicit Coordinator(const Port& port);

  using CoordinatorBase::on;
  void on(Address from, Supply supply);
  void on(Address from, Bidden bidden);
  void on(Address from, Assigned assigned);

 private:
  void open_phase(Total last_epsilon);
  void call_for_bids();
  void end_phase();

  const Port port_;
  Terms terms_;
  Total epsilon_;
  Amount capacity_;
  std::size_t awaited_;
  std::map<Address, std::uint64_t> written_to_source_;
  std::map<ServerId, std::uint64_t> bids_to_holder_;
  std::set<Address> losers_;
  std::vector<Objective> objectives_;  ///< By holder.
  Objective objective_;
  std::optional<Objective> last_phase_;
};

}  // namespace dts::auction
