#pragma once

#include <map>
#include <optional>

#include "actors/auction/bidder.hpp"

namespace dts::auction {

/// Awards its requests, in lots, to the highest bids. The first site's holder also has the dummy
/// request, which takes up all capacity that is left over.
class Holder : public Bidder {
 public:
  Holder(const Port& port, HolderSetup setup);

  using Bidder::on;
  void on(Address from, Boot) {}
  void on(Address from, Open open);
  void on(Address from, Bid bid);
  void on(Address from, Close close);
  void on(Address from, Rollback);
  void on(Address from, Gather);

 private:
  struct Source;
  struct Lot {
    Source* owner = nullptr;
    Amount amount;
    Total price = 0;
    Total cost = 0;
    bool fresh = false;  ///< A bid of this round.
  };
  struct Item {
    Amount demand;
    std::vector<Lot> lots;
    std::uint64_t changed_in = 0;  ///< A round.
  };
  struct Source {
    Address address;
    std::vector<std::pair<std::uint32_t, Total>> reach;  ///< Items, with their costs.
    std::uint64_t heard_in = 0;
    bool asked = false;
    bool lost = false;
  };

  void list_items(Amount dummy_demand);
  void assign_if_ready();
  void take_bid(Source& source, const Bid& bid, std::vector<Item*>& contested);
  void award(Item& item, Total epsilon) const;
  void answer(Source& source);
  std::vector<Tie> ties() const;
  Objective objective() const;

  std::vector<Request> requests_;
  std::vector<Item> items_;  ///< The requests, then perhaps the dummy.
  std::map<Address, Source> sources_;
  std::map<Address, Bid> bids_;
  std::optional<Close> close_;
  std::uint64_t round_ = 0;
  bool opened_ = false;
  std::vector<Tie> last_phase_;
  bool rolled_back_ = false;
};

}  // namespace dts::auction
