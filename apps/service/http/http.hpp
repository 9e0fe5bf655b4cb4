#pragma once

#include <memory>
#include <optional>
#include <thread>

#include "apps/service/api/api.hpp"

namespace httplib {
class Server;
}  // namespace httplib

namespace dts::service {

inline constexpr std::size_t kBodyBytes = std::size_t{16} << 20;

/// Serves the API on its own threads, from construction to destruction. With a token, every route
/// but /healthz needs it: as a bearer token, or, for a browser, as the password of any user.
class HttpServer {
 public:
  HttpServer(Api& api, Counters& counters, const runtime::Endpoint& endpoint,
             std::optional<std::string> token);
  ~HttpServer();

  std::uint16_t port() const { return port_; }

 private:
  std::unique_ptr<httplib::Server> server_;
  std::uint16_t port_ = 0;
  std::jthread listener_;
};

}  // namespace dts::service
