#include "model/network.hpp"

#include <algorithm>

namespace dts {

ReplicaSetId Network::add_set(std::span<const ServerId> sorted_members) {
  set_members.insert(set_members.end(), sorted_members.begin(), sorted_members.end());
  set_begin.push_back(set_members.size());
  return ReplicaSetId{sets() - 1};
}

Cost Network::cost(const Request& request, ServerId server) const {
  const auto holders = members(request.replicas);
  const auto found = std::lower_bound(holders.begin(), holders.end(), server);
  if (found == holders.end() || *found != server) return kNoRoute;
  return listed ? costs[&*found - set_members.data()] : row(request.site)[server];
}

}  // namespace dts
