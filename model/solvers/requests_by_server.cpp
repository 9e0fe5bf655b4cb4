#include "model/solvers/requests_by_server.hpp"

#include <algorithm>
#include <numeric>

namespace dts {

RequestsByServer::RequestsByServer(const Network& network, std::span<const Request> requests)
    : begin_(network.servers + 2) {
  for (const Request& request : requests) {
    for (const ServerId s : network.members(request.replicas)) ++begin_[s + 2];
  }
  std::partial_sum(begin_.begin(), begin_.end(), begin_.begin());
  requests_.resize(begin_.back());
  for (std::uint32_t r = 0; r < requests.size(); ++r) {
    for (const ServerId s : network.members(requests[r].replicas)) requests_[begin_[s + 1]++] = r;
  }
  most_ = 32 + 8 * requests_.size() / (network.servers + 1);
}

bool RequestsByServer::has_hub() const {
  return std::adjacent_find(begin_.begin(), begin_.end(), [&](std::size_t first, std::size_t end) {
           return end - first > most_;
         }) != begin_.end();
}

}  // namespace dts
