#pragma once

#include "actors/batched/messages.hpp"
#include "actors/distinit/server.hpp"

namespace dts::batched {

/// After DistInit it only says how much capacity it has left.
class Server : public distinit::Server {
 public:
  Server(const Port& port, const ServerSetup& setup) : distinit::Server(port, setup), port_(port) {}

  using distinit::Server::on;
  void on(Address from, Survey) { port_.send(from, Spare{spare()}); }

 private:
  const Port port_;
};

}  // namespace dts::batched
