// A source of the auction. Each server is one, and each holder has an artificial one that stands
// for its unmet demand.
//
// A lot's value to a source is -cost - price. The source has one level, and bids for all its lots
// at -cost - level: Bertsekas and Castañón's treatment of similar persons and objects, by which
// the work does not grow with the amounts.
#pragma once

#include <map>
#include <optional>

#include "actors/auction/messages.hpp"
#include "actors/auction/terms.hpp"

namespace dts::auction {

class Bidder {
 public:
  Bidder(const Port& port, Amount supply) : port_(port), terms_(port.common()), supply_(supply) {}

  void on(Address from, Announce announce);
  void on(Address from, Award award);
  void on(Address from, Call call);

 protected:
  const Port port_;
  const Terms terms_;
  const Amount supply_;

 private:
  /// Prices here may be stale. That is safe, because they are only ever too low.
  struct Item {
    Listing listing;
    Amount own;
    std::vector<RivalLot> rivals;
  };
  struct Candidate {
    Total value;
    const Item* item;
    Amount amount;
    ServerId holder;

    bool operator<(const Candidate& other) const { return value < other.value; }
  };

  void bid_if_ready();
  std::map<ServerId, Bid> make_bids(Total epsilon);
  const Item* sole_item(std::span<const Candidate> wanted) const;

  std::map<ServerId, std::vector<Item>> items_;  ///< By holder.
  std::optional<Total> level_;                   ///< None stands for infinity.
  std::optional<Call> call_;
  std::uint64_t heard_ = 0;
  std::vector<Candidate> candidates_;
};

class Server : public Bidder {
 public:
  Server(const Port& port, const ServerSetup& setup) : Bidder(port, setup.capacity) {}

  using Bidder::on;
  void on(Address from, Boot) { port_.send(port_.common().coordinator(), Supply{supply_}); }
};

}  // namespace dts::auction
