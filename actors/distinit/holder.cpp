#include "actors/distinit/holder.hpp"

#include <algorithm>

#include "model/errors.hpp"

namespace dts::distinit {
namespace {

/// Batched pivots mend a poor start in bulk, so there the start is cut short to save round trips.
constexpr std::uint32_t kBatchedAsks = 2;

}  // namespace

Holder::Holder(const Port& port, HolderSetup setup)
    : requests_(std::move(setup.requests)),
      port_(port),
      last_ties_(std::move(setup.ties)),
      searches_(requests_.size()) {
  std::stable_sort(last_ties_.begin(), last_ties_.end(), [](const Tie& a, const Tie& b) {
    return std::pair{a.request.value, !a.below} < std::pair{b.request.value, !b.below};
  });
  std::uint32_t tie = 0;
  for (RequestId id{0}; id < requests_.size(); ++id) {
    Search& search = searches_[id];
    search.remainder = requests_[id].demand;
    search.next_tie = tie;
    while (tie < last_ties_.size() && last_ties_[tie].request == id) ++tie;
    search.end_tie = tie;
    objective_.unmet += search.remainder.units;
  }
}

void Holder::begin(std::span<const Cost> prices) {
  guide_ = prices;
  ties_.reserve(requests_.size() + requests_.size() / 8);
  unsent_[port_.self().site];  // Even if it stays empty: the server hears no one else until then.
  for (RequestId id{0}; id < requests_.size(); ++id) ask_next(id);
  flush();
}

void Holder::on(Address from, Ack ack) {
  for (const Grant& grant : ack.grants) take(from.site, grant);
  for (const Grant& grant : ack.grants) ask_next(grant.request);
  flush();
}

void Holder::on(Address from, Nack nack) {
  for (const RequestId id : nack.requests) take(from.site, {id, Amount{}, false});
  for (const RequestId id : nack.requests) ask_next(id);
  flush();
}

void Holder::on(Address, Gather) { port_.hand_in(ties_); }

void Holder::take(ServerId server, const Grant& grant) {
  Search& search = searches_.at(grant.request);
  ensure(search.asked == server && grant.amount <= search.remainder, "a grant answers an ask");
  search.asked = {};
  --open_;
  if (grant.below || !grant.amount.positive()) full_.insert(server);
  if (!grant.below && !grant.amount.positive()) return;
  search.remainder -= grant.amount;
  ties_.push_back({grant.request, server, grant.amount, grant.below});
  objective_ += {-grant.amount.units,
                 grant.amount * port_.network().known_cost(requests_[grant.request], server)};
}

/// A server waits for every claim, so one that is of no more use is still given up.
bool Holder::ask_tied_server(RequestId id) {
  Search& search = searches_[id];
  while (search.next_tie < search.end_tie) {
    const Tie& tie = last_ties_[search.next_tie++];
    const Cost cost = port_.network().cost(requests_[id], tie.server);
    Ask ask{id, search.remainder, cost, tie.below ? Claim::kParent : Claim::kChild};
    // Only a basis needs each ask to be for the whole remainder. Otherwise routes keep their size.
    if (port_.common().settings.protocol == Protocol::kBatched) {
      ask.amount = std::min(ask.amount, tie.amount);
    }
    unsent_[tie.server].asks.push_back(ask);
    if (!ask.amount.positive()) continue;
    search.asked = tie.server;
    return true;
  }
  return false;
}

void Holder::ask_next(RequestId id) {
  const Common& common = port_.common();
  Search& search = searches_[id];
  if (ask_tied_server(id)) {
    ++open_;
    return;
  }
  if (!search.remainder.positive()) return;
  if (common.settings.protocol == Protocol::kBatched && search.new_asks == kBatchedAsks) return;
  // A server that was tried is known to be full, or the request would be complete.
  Cost least = kUnmetCost;
  Cost cost;
  port_.network().for_each_route(requests_[id], [&](ServerId server, Cost to_server) {
    const Cost sum = guide_.empty() ? to_server : to_server + guide_[server];
    const bool better = sum < least || (sum == least && server == port_.self().site);
    if (!better || full_.contains(server)) return;
    least = sum;
    cost = to_server;
    search.asked = server;
  });
  if (!search.asked.valid()) return;
  unsent_[search.asked].asks.push_back({id, search.remainder, cost, Claim::kNew});
  ++search.new_asks;
  ++open_;
}

void Holder::flush() {
  for (auto& [server, serve] : unsent_) port_.send(server_at(server), std::move(serve));
  unsent_.clear();
  if (open_ > 0) return;
  on_placed();
  port_.send(port_.common().coordinator(), Placed{objective_});
}

}  // namespace dts::distinit
