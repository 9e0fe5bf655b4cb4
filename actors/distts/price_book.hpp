// A holder's requests by the servers that they hang from, and its beliefs about servers' prices.
//
// To move a request from its parent a to a server s costs c(s) - c(a) + p(s) - p(a). The first
// half, the gap, does not depend on prices. So requests are grouped by parent, and each group keeps
// a lane to each s: the least gap, and the demand of the leaves that have it. Then neither a new
// price nor a passing token touches a request.
#pragma once

#include <bitset>
#include <optional>
#include <span>
#include <vector>

#include "actors/distts/walker.hpp"

namespace dts::dist_ts {

class PriceBook {
 public:
  struct Move {
    RequestId request;
    ServerId to;  ///< The root, to leave demand unmet.
    Cost reduced;
  };

  /// The network and the requests must outlive the book.
  PriceBook(const Network& network, std::span<const Request> requests, bool has_riders);

  Hint hint(ServerId server) const { return hints_[slot_of(server)]; }
  void believe(ServerId server, Hint hint);

  void add(RequestId request, ServerId parent, Cost cost, bool is_leaf);
  void remove(RequestId request, ServerId parent);
  std::size_t count(ServerId parent) const;

  /// A move of negative reduced cost, if there is any.
  std::optional<Move> best();

  /// The leaves at `from` that have this gap to `to`.
  Riders riders(ServerId from, ServerId to, Cost gap);

  /// Adds some of them to the list, until their demands reach the amount. All must still be there.
  void list(const Riders& riders, Amount amount, std::vector<RequestId>& listed) const;

 private:
  using Slot = std::uint32_t;      ///< Among the servers that reach a request. The root is last.
  using Reach = std::bitset<128>;  ///< Bit k: some slot that leaves k when divided by the size.
  static constexpr std::uint32_t kNone = UINT32_MAX;

  struct Member {
    Reach reach;
    Cost cost;
    Amount ride;  ///< Its demand if it is a leaf, or else 0.
    std::uint64_t since = 0;
    RequestId request;
  };
  struct Lane {
    Cost gap = kNoRoute;
    Amount riders = {};
    Slot slot = 0;
    std::uint32_t members = 0;
    std::uint32_t least_members = 0;  ///< Those that have the gap.
    RequestId starter = {};           ///< One of those, or none if it must be found again.
  };
  struct Group {
    Slot parent = 0;
    std::vector<Member> members = {};
    std::vector<Lane> lanes = {};    ///< Sorted by slot.
    bool is_stale = true;            ///< The lanes must be made again.
    std::uint32_t cheapest = kNone;  ///< Among the lanes, unless it must be found again.
  };

  Slot slot_of(ServerId server) const;
  Cost cost_at(RequestId request, ServerId server) const;
  Cost sum(const Lane& lane) const { return lane.gap + hints_[lane.slot].price; }
  template <class Visit>
  void for_each_exit(RequestId request, Visit visit) const;
  Lane* find_lane(Group& group, Slot slot) const;
  void open_lanes(Group& group, std::span<const Member> members);
  void enter_lanes(Group& group, const Member& member);
  void refresh(Group& group);
  RequestId starter_of(const Group& group, Lane& lane) const;

  const Network& network_;
  std::span<const Request> requests_;
  bool has_riders_;
  std::vector<ServerId> servers_;
  std::vector<Hint> hints_;
  std::vector<std::uint32_t> group_of_;  ///< By slot.
  std::vector<std::uint32_t> place_;     ///< By request: among its group's members.
  std::vector<Group> groups_;
  std::uint64_t additions_ = 0;
  bool settled_ = false;  ///< No move was negative, and nothing has changed since.
};

}  // namespace dts::dist_ts
