#include "actors/distinit/server.hpp"

#include <algorithm>

#include "model/errors.hpp"

namespace dts::distinit {

Server::Server(const Port& port, const ServerSetup& setup)
    : flow_(setup.capacity), port_(port), awaited_{setup.child_claims, setup.parent_claims, 0} {}

void Server::on(Address from, Serve serve) {
  const bool own = from.site == port_.self().site;
  for (const Ask& ask : serve.asks) {
    const auto kind = static_cast<std::size_t>(ask.claim);
    if (ask.claim != Claim::kNew) ensure(awaited_[kind]-- > 0, "every claim was announced");
    if (ask.amount.positive()) waiting_[kind].push_back({from.site, ask});
  }
  if (own && !heard_own_holder_) {
    heard_own_holder_ = true;
    for (auto& queue : waiting_) {
      std::stable_partition(queue.begin(), queue.end(),
                            [&](const Waiting& waiting) { return waiting.holder == from.site; });
    }
  }
  if (!heard_own_holder_) return;

  std::map<ServerId, std::vector<Grant>> grants;
  for (std::size_t kind = 0; kind < waiting_.size(); ++kind) {
    for (const Waiting& waiting : waiting_[kind]) grants[waiting.holder].push_back(grant(waiting));
    waiting_[kind].clear();
    if (awaited_[kind] > 0) break;
  }
  for (auto& [holder, own_grants] : grants) answer(holder, std::move(own_grants));
}

Grant Server::grant(const Waiting& waiting) {
  const Ask& ask = waiting.ask;
  if (ask.amount <= spare()) {
    flow_ -= ask.amount;
    ++granted_children_[waiting.holder];
    return {ask.request, ask.amount, false};
  }
  // An arc of the last basis is kept even with no flow, since it carries the server's price.
  if (!spare().positive() && !(parent_.is_root() && ask.claim == Claim::kParent)) {
    return {ask.request, Amount{}, false};
  }
  parent_ = {waiting.holder, ask.request};
  cost_ = ask.cost;
  return {ask.request, flow_, true};
}

void Server::answer(ServerId holder, std::vector<Grant> grants) {
  const auto counts = [](const Grant& grant) { return grant.amount.positive() || grant.below; };
  if (std::any_of(grants.begin(), grants.end(), counts)) {
    return port_.send(holder_at(holder), Ack{std::move(grants)});
  }
  Nack nack;
  for (const Grant& grant : grants) nack.requests.push_back(grant.request);
  port_.send(holder_at(holder), std::move(nack));
}

}  // namespace dts::distinit
