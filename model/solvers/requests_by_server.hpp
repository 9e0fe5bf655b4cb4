// The arcs of a sparse problem from the servers' side, without their costs.
#pragma once

#include <span>
#include <vector>

#include "model/network.hpp"

namespace dts {

class RequestsByServer {
 public:
  RequestsByServer(const Network& network, std::span<const Request> requests);

  /// Their positions, but none for a hub, since it says nothing of which are near each other.
  std::span<const std::uint32_t> near(std::size_t server) const {
    const std::size_t count = begin_[server + 1] - begin_[server];
    return {requests_.data() + begin_[server], count > most_ ? 0 : count};
  }

  bool has_hub() const;

 private:
  std::vector<std::uint32_t> begin_;
  std::vector<std::uint32_t> requests_;
  std::size_t most_ = 0;
};

}  // namespace dts
