#pragma once

#include <cstdint>
#include <memory>

#include "actors/runtime/links/endpoint.hpp"
#include "apps/service/http/message.hpp"

namespace dts::http {

/// Serves on its own threads, from construction until requests under way have ended after its
/// destruction began. One thread watches all connections, so an idle or slow one costs only memory.
class Server {
 public:
  Server(Handler& handler, const runtime::Endpoint& endpoint);
  ~Server();

  std::uint16_t port() const;

 private:
  class Listener;
  std::unique_ptr<Listener> listener_;
};

}  // namespace dts::http
