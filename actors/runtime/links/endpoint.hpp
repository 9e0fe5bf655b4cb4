#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace dts::runtime {

struct Endpoint {
  std::string host;
  std::uint16_t port = 0;

  /// `host:port`, or `[address]:port` for IPv6.
  static std::optional<Endpoint> parse(std::string_view text);
  std::string text() const;
  bool operator==(const Endpoint&) const = default;
};

/// The numeric address to listen on. Refuses a host that does not resolve.
std::string listening_address(const Endpoint& endpoint);

bool resolves(const Endpoint& endpoint);
bool is_loopback(const Endpoint& endpoint);

/// A numeric address of the endpoint that accepts connections now. It waits a second for each.
std::optional<std::string> probe(const Endpoint& endpoint);

}  // namespace dts::runtime
