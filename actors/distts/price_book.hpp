// A holder's beliefs about servers' prices, and its most negative arc under them.
//
// To move a request from its parent a to a server s costs c(s) - c(a) + p(s) - p(a). The first
// half does not depend on prices. So requests are grouped by parent, and each group keeps, for
// each s, only its request with the least first half. A new price then touches no request.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "actors/distts/messages.hpp"

namespace dts::dist_ts {

class PriceBook {
 public:
  struct Move {
    RequestId request;
    ServerId to;  ///< The root, to leave demand unmet.
    Cost reduced;
  };

  /// Both arguments must outlive the book.
  PriceBook(const Network& network, std::span<const Request> requests);

  Hint hint(ServerId server) const { return hints_[slot_of(server)]; }
  void believe(ServerId server, Hint hint);

  void add(RequestId request, ServerId parent, Cost cost);
  void remove(RequestId request, ServerId parent);

  /// The move of the most negative reduced cost, if any is negative.
  std::optional<Move> best();

 private:
  using Slot = std::uint32_t;  ///< Among the servers that reach a request. The root is last.

  struct Member {
    RequestId request;
    Cost cost;
  };
  struct Exit {
    Slot slot = 0;
    RequestId request;
    Cost gap = kNoRoute;
  };
  struct Group {
    Slot parent = 0;
    std::vector<Member> members;
    std::vector<Exit> exits;  ///< Sorted by slot.
    bool exits_stale = true;
    const Exit* cheapest = nullptr;  ///< Null if it must be found again.
  };

  Slot slot_of(ServerId server) const;
  Cost sum(const Exit& exit) const { return exit.gap + hints_[exit.slot].price; }
  Group& group_of(ServerId parent);
  void list_exits(Group& group);

  const Network& network_;
  std::span<const Request> requests_;
  std::vector<ServerId> servers_;
  std::vector<Hint> hints_;
  std::vector<Group> groups_;
  std::vector<Exit> scratch_;
  bool settled_ = false;  ///< No move was negative, and nothing has changed since.
};

}  // namespace dts::dist_ts
