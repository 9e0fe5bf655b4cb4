#pragma once

#include <vector>

#include "actors/distinit/holder.hpp"
#include "actors/distts/price_book.hpp"
#include "actors/distts/walker.hpp"

namespace dts::dist_ts {

/// A site's requests as nodes of the basis. It starts a cycle on the negative arc that is worth
/// most.
class Holder : public distinit::Holder, public Walker {
 public:
  Holder(const Port& port, HolderSetup setup);

  using distinit::Holder::on;
  using Walker::on;
  void on(Address from, Start start);
  void on(Address from, Varv varv);
  void on(Address from, Bounce bounce);
  void on(Address from, Gather gather);

  Step describe(Node node) const override;
  std::span<const RequestId> last_riders() const override { return moved_; }

 private:
  using Walker::port_;

  struct ParentArc {
    ServerId parent;
    Amount flow;
    Cost cost;
  };
  /// A server that hangs from a request, and the request's price as last sent to it.
  struct Child {
    RequestId request;
    ServerId server;
    std::optional<Hint> told;
  };

  void on_placed() override;
  std::optional<EnteringArc> pick() override;
  Cost believed_price(Node node) const override;
  std::optional<Riders> riders_for(const Token& token) override;
  void apply(const Change& change, Update rest, const std::optional<Riders>& riders) override;

  Hint hint_of(RequestId request) const;
  Cost cost_at(RequestId request, ServerId server) const;
  bool is_leaf(RequestId request) const;
  Child& child_of(RequestId request, ServerId server);
  void hang(RequestId request, ServerId parent, Amount flow);
  void move_riders(RequestId request, const Riders& riders, Amount carried, Change* below);
  void tell_count(ServerId server);
  void tell_children();

  std::vector<ParentArc> arcs_;
  std::vector<Child> children_;
  std::map<ServerId, std::int32_t> counted_;  ///< How many children each server takes us to have.
  std::vector<RequestId> moved_;
  PriceBook book_;
  std::size_t unmet_requests_ = 0;
};

}  // namespace dts::dist_ts
