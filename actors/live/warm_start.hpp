// From the routes of the last plan to the claims that rebuild it.
//
// The routes of a basic plan form a forest, and DistInit rebuilds their amounts exactly if it goes
// from the leaves to the root. Nodes may come with plans of different epochs, so they do not keep
// a direction. They share which servers their split requests join, and each works it out alike.
#pragma once

#include "actors/live/live_plan.hpp"

namespace dts::live {

/// The number in units of the scale, but no more than `most`.
Amount units_up_to(Decimal number, const Scale& scale, Rounding rounding, Amount most);

/// The servers that share one request.
struct Join {
  std::vector<ServerId> servers;
  bool unmet = false;  ///< Which joins them to the root.
  DISTTS_FIELDS(servers, unmet)
};

/// What one node's last routes mean for the servers that are present. It names no request.
struct Outline {
  std::vector<Join> joins;
  std::vector<Decimal> loads;  ///< By server.
  DISTTS_FIELDS(joins, loads)
};

Outline outline_of(const LivePlan& last, const Names& servers, const std::vector<bool>& present);

/// For each server a rank, which is lower nearer the root. Whatever the outlines say, claims that
/// follow ranks cannot wait for each other in a ring.
std::vector<std::size_t> rank_servers(const Problem& problem, const std::vector<Outline>& outlines);

/// The last routes whose request and server the problem still has, in its ids and units. They are
/// tidy, and unmet demand is among them as routes from the root.
std::vector<Route> carry_routes(const LivePlan& last, const Problem& problem);

/// Without ranks, every server is a parent, as suits a protocol that keeps no basis.
std::vector<Tie> ties_from(const std::vector<Route>& carried, const Problem& problem,
                           const std::vector<std::size_t>& ranks);

}  // namespace dts::live
