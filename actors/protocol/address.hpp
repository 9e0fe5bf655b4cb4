#pragma once

#include "actors/protocol/fields.hpp"

namespace dts {

/// Each site has a server, which knows its capacity, and a holder, which knows its requests. The
/// first site also has the coordinator, which knows neither.
enum class Role : std::uint8_t { kServer, kHolder, kCoordinator, kLast = kCoordinator };

struct Address {
  ServerId site;
  Role role = Role::kServer;
  DISTTS_FIELDS(site, role)

  std::size_t index() const { return 3 * site + static_cast<std::size_t>(role); }
  bool operator==(const Address& other) const { return index() == other.index(); }
  auto operator<=>(const Address& other) const { return index() <=> other.index(); }
};

inline Address server_at(ServerId site) { return {site, Role::kServer}; }
inline Address holder_at(ServerId site) { return {site, Role::kHolder}; }

/// A node of the basis. In every message, a request's id counts among its own holder's requests.
struct Node {
  ServerId site;      ///< None for the root.
  RequestId request;  ///< None for a server.
  DISTTS_FIELDS(site, request)

  bool is_root() const { return !site.valid(); }
  bool is_request() const { return request.valid(); }
  Address owner() const { return is_request() ? holder_at(site) : server_at(site); }
  bool operator==(const Node&) const = default;
};

inline Node server_node(ServerId site) { return {site, RequestId{}}; }

}  // namespace dts
