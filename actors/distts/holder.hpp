#pragma once

#include <vector>

#include "actors/distinit/holder.hpp"
#include "actors/distts/price_book.hpp"
#include "actors/distts/walker.hpp"

namespace dts::dist_ts {

/// A site's requests as nodes of the basis. It starts a cycle on its most negative arc.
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
  void apply(const Change& change, Update rest) override;

  Hint hint_of(RequestId request) const;
  void hang(RequestId request, ServerId parent, Cost cost);
  void tell_children();

  std::vector<ParentArc> arcs_;
  std::vector<Child> children_;
  PriceBook book_;
  std::size_t unmet_requests_ = 0;
};

}  // namespace dts::dist_ts
