#pragma once

#include <array>
#include <map>

#include "actors/distinit/messages.hpp"

namespace dts::distinit {

/// Grants what it can. A grant that completes an ask makes the request a child of the server. Any
/// other empties the server, which then hangs from that request. So the basis comes for free.
class Server {
 public:
  Server(const Port& port, const ServerSetup& setup);

  void on(Address from, Boot) {}
  void on(Address from, Serve serve);

 protected:
  Amount spare() const { return parent_.is_root() ? flow_ : Amount{}; }

  Node parent_;
  Amount flow_;  ///< To the parent, so at first all spare capacity.
  Cost cost_;
  std::map<ServerId, std::uint32_t> granted_children_;  ///< How many, by holder.

 private:
  struct Waiting {
    ServerId holder;
    Ask ask;
  };

  Grant grant(const Waiting& waiting);
  void answer(ServerId holder, std::vector<Grant> grants);

  const Port port_;
  bool heard_own_holder_ = false;
  std::array<std::vector<Waiting>, 3> waiting_;  ///< By claim.
  std::array<std::size_t, 3> awaited_;
};

}  // namespace dts::distinit
