#include "model/network.hpp"

namespace dts {

ReplicaSetId Network::add_set(std::span<const ServerId> sorted_members) {
  set_members.insert(set_members.end(), sorted_members.begin(), sorted_members.end());
  set_begin.push_back(set_members.size());
  return ReplicaSetId{sets() - 1};
}

Cost Network::cost(const Request& request, ServerId server) const {
  const auto holders = members(request.replicas);
  if (holders.empty()) return kNoRoute;
  const ServerId* found = holders.data();
  if (holders.size() == servers && server < servers) {
    found += server.value;
  } else {
    for (std::size_t left = holders.size(); left > 1; left -= left / 2)  // No branch to mispredict.
      found += (found[left / 2].value <= server.value ? left / 2 : 0);
  }
  if (*found != server) return kNoRoute;
  return listed ? costs[found - set_members.data()] : row(request.site)[server];
}

}  // namespace dts
