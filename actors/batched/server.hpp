#pragma once

#include "actors/distinit/server.hpp"

namespace dts::batched {

/// After DistInit it only says how much capacity it has left.
class Server : public distinit::Server {
 public:
  using Accepts = TypeList<Boot, Serve, Survey>;
  using distinit::Server::on;
  using distinit::Server::Server;

  void on(Address from, Survey) { port_.send(from, Spare{spare()}); }
};

}  // namespace dts::batched
