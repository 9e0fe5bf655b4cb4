#include "actors/runtime/links/endpoint.hpp"

#include <netdb.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <charconv>
#include <memory>

#include "model/errors.hpp"
#include "model/names.hpp"

namespace dts::runtime {
namespace {

using Addresses = std::unique_ptr<addrinfo, void (*)(addrinfo*)>;

Addresses resolve(const Endpoint& endpoint) {
  addrinfo hints{};
  hints.ai_socktype = SOCK_STREAM;
  addrinfo* found = nullptr;
  const int error =
      getaddrinfo(endpoint.host.c_str(), std::to_string(endpoint.port).c_str(), &hints, &found);
  return {error == 0 ? found : nullptr, freeaddrinfo};
}

std::string numeric(const addrinfo& address) {
  std::array<char, NI_MAXHOST> host{};
  getnameinfo(address.ai_addr, address.ai_addrlen, host.data(), NI_MAXHOST, nullptr, 0,
              NI_NUMERICHOST);
  return host.data();
}

bool accepts(const addrinfo& address) {
  constexpr int kPatienceMs = 1000;
  const int fd = socket(address.ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
  if (fd < 0) return false;
  pollfd writable{fd, POLLOUT, 0};
  const bool connected =
      (connect(fd, address.ai_addr, address.ai_addrlen) == 0 || errno == EINPROGRESS) &&
      poll(&writable, 1, kPatienceMs) == 1 && writable.revents == POLLOUT;
  close(fd);
  return connected;
}

}  // namespace

std::optional<Endpoint> Endpoint::parse(std::string_view text) {
  const std::size_t colon = text.rfind(':');
  if (colon == std::string_view::npos) return std::nullopt;
  std::string_view host = text.substr(0, colon);
  if (host.starts_with('[') && host.ends_with(']')) {
    host = host.substr(1, host.size() - 2);
  } else if (host.find(':') != std::string_view::npos) {
    return std::nullopt;
  }
  Endpoint endpoint{lower_case(host)};
  const auto [end, error] = std::from_chars(text.begin() + colon + 1, text.end(), endpoint.port);
  if (host.empty() || error != std::errc{} || end != text.end()) return std::nullopt;
  return endpoint;
}

std::string Endpoint::text() const {
  return host.find(':') == std::string::npos ? fmt::format("{}:{}", host, port)
                                             : fmt::format("[{}]:{}", host, port);
}

std::string listening_address(const Endpoint& endpoint) {
  const Addresses addresses = resolve(endpoint);
  if (!addresses) refuse("cannot listen on {}: the host name does not resolve", endpoint.text());
  return numeric(*addresses);
}

bool resolves(const Endpoint& endpoint) { return resolve(endpoint) != nullptr; }

bool is_loopback(const Endpoint& endpoint) {
  const std::string address = listening_address(endpoint);
  return address.starts_with("127.") || address == "::1" || address.starts_with("::ffff:127.");
}

std::optional<std::string> probe(const Endpoint& endpoint) {
  const Addresses addresses = resolve(endpoint);
  for (const addrinfo* address = addresses.get(); address != nullptr; address = address->ai_next) {
    if (accepts(*address)) return numeric(*address);
  }
  return std::nullopt;
}

}  // namespace dts::runtime
