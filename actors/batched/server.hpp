#pragma once

#include "actors/batched/messages.hpp"
#include "actors/distinit/server.hpp"

namespace dts::batched {

/// Besides DistInit it only says how much capacity it has left.
class Server : public distinit::Server {
 public:
  Server(const Port& port, const ServerSetup& setup) : distinit::Server(port, setup), port_(port) {}

  using distinit::Server::on;
  void on(Address, Boot) {
    if (starts_with_sample(port_.common())) on(port_.common().coordinator(), Survey{});
  }
  void on(Address from, Survey) { port_.send(from, Spare{spare()}); }

 private:
  const Port port_;
};

}  // namespace dts::batched
