// A transportation problem, be it a CDN or a plain table:
//
//   minimise  Σ cost(s, r) · x(s, r)   among the plans that serve the most demand, where
//             Σ_s x(s, r) <= demand(r),   Σ_r x(s, r) <= capacity(s),   x >= 0.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "model/decimal.hpp"
#include "model/names.hpp"
#include "model/network.hpp"

namespace dts {

struct Coordinates {
  double latitude = 0;
  double longitude = 0;
};

/// The great-circle distance in whole km.
std::int64_t distance_km(Coordinates from, Coordinates to);

/// A server's public address as it was written. Only what uses it checks it.
struct WrittenUrl {
  std::string text;
  std::string place = "servers.csv";
};

/// What people call things. Solvers never read it.
struct Catalog {
  bool cdn = false;  ///< Then site i is server i. Otherwise the only content is the empty name.
  Names servers;
  Names sites;
  Names contents;
  std::vector<std::optional<Coordinates>> coordinates;  ///< By server; empty in a plain problem.
  std::vector<WrittenUrl> urls;                         ///< By server; empty if none has one.

  /// CDN only: the servers that hold each content, and those that hold everything.
  std::vector<ReplicaSetId> replicas;
  ReplicaSetId origins;

  /// Adds the content if it is new. Only the origins hold it then.
  ContentId add_content(std::string_view name);
};

struct Problem {
  std::shared_ptr<const Network> network;
  std::vector<Amount> capacities;
  std::vector<Request> requests;    ///< Sorted by site, then content. Every demand is positive.
  std::vector<ContentId> contents;  ///< By request.
  Scale amount_scale;
  Scale cost_scale;
  Catalog catalog;

  /// Capacities that are too large to share a scale with the demand, as they were stated. They
  /// cannot bind, so `capacities` has a number just above all demand for each.
  std::map<ServerId, Decimal> vast_capacities;

  Decimal headroom;  ///< The share of each capacity that is kept in reserve: see reserves.hpp.

  /// The user's numbers are profits. The network has them negated, so solvers still minimise.
  bool maximize = false;

  std::size_t servers() const { return capacities.size(); }
  const std::string& site_name(RequestId r) const { return catalog.sites[requests[r].site]; }
  const std::string& content_name(RequestId r) const { return catalog.contents[contents[r]]; }
  std::optional<RequestId> find_request(SiteId site, ContentId content) const;
  Total total_demand() const;
  Decimal stated_capacity(ServerId server) const;

  std::string format(Amount amount) const { return amount_scale.format(amount.units); }
  std::string format(Cost cost) const { return cost_scale.format(cost.units); }

  /// These two give the user's own sign back. A price needs no such care: it is a gain either way.
  std::string format_route_cost(Cost cost) const { return format(maximize ? -cost : cost); }
  std::string format_total_cost(Total cost) const {
    return format_decimal(maximize ? -cost : cost, amount_scale.places + cost_scale.places);
  }
};

}  // namespace dts
