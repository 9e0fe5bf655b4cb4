// Whom a node still has to dial. The mesh's owner, its dialling thread and its gateway share it.
#pragma once

#include <algorithm>
#include <mutex>
#include <set>
#include <string>
#include <vector>

#include "actors/runtime/links/endpoint.hpp"

namespace dts::runtime {

class CallList {
 public:
  void set_peers(std::vector<Endpoint> peers, bool newcomer) {
    const std::lock_guard lock{mutex_};
    peers_ = std::move(peers);
    newcomer_ = newcomer;
  }

  void set_linked(const std::string& peer, bool linked) {
    const std::lock_guard lock{mutex_};
    linked_.erase(peer);
    if (linked) linked_.insert(peer);
  }

  bool lists(const std::string& peer) const {
    const std::lock_guard lock{mutex_};
    return std::any_of(peers_.begin(), peers_.end(), [&](auto& p) { return p.text() == peer; });
  }

  /// Of each pair, the node with the later address dials, since two that dial at once can lose
  /// messages. But peers may not know of a newcomer, so now and then it dials out of turn.
  std::vector<Endpoint> due(const std::string& self, bool out_of_turn) const {
    const std::lock_guard lock{mutex_};
    std::vector<Endpoint> due;
    for (const Endpoint& peer : peers_) {
      const std::string address = peer.text();
      if (address == self || linked_.contains(address)) continue;
      if (address < self || (out_of_turn && newcomer_)) due.push_back(peer);
    }
    return due;
  }

 private:
  mutable std::mutex mutex_;
  std::vector<Endpoint> peers_;
  std::set<std::string> linked_;
  bool newcomer_ = false;
};

}  // namespace dts::runtime
