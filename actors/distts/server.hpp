#pragma once

#include <vector>

#include "actors/distinit/server.hpp"
#include "actors/distts/walker.hpp"

namespace dts::dist_ts {

/// A server as a node of the basis. It starts a cycle on its spare arc when its price is negative.
class Server : public distinit::Server, public Walker {
 public:
  Server(const Port& port, const ServerSetup& setup);

  using distinit::Server::on;
  using Walker::on;
  void on(Address from, Varu varu);
  void on(Address from, ReducedCost reduced_cost);
  void on(Address from, Children children);
  void on(Address from, Gather);

  Step describe(Node node) const override { return {node, parent_, flow_, cost_, hint_}; }

 private:
  using Walker::port_;

  /// A holder with a child of this server needs its exact price. For the others a lower bound will
  /// do, and they find out that it is too low when a token bounces.
  struct Listener {
    ServerId holder;
    std::int64_t children = 0;  ///< Below 0 if an `Update` has overtaken a `Children`.
    Hint believes = kUnderRoot;
  };

  std::optional<EnteringArc> pick() override;
  Cost believed_price(Node node) const override { return node.is_root() ? Cost{} : hint_.price; }
  bool bounces(const Token& token) override;
  void apply(const Change& change, Update rest, const std::optional<Riders>&) override;

  Listener& listener(ServerId holder);
  void adopt_granted_children();
  void tell_holders();

  Hint hint_ = kUnderRoot;
  std::vector<Listener> listeners_;  ///< Sorted. A holder that is absent believes `kUnderRoot`.
};

}  // namespace dts::dist_ts
