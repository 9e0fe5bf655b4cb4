#include "actors/distts/price_book.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "actors/distts/walker.hpp"
#include "model/errors.hpp"

namespace dts::dist_ts {

PriceBook::PriceBook(const Network& network, std::span<const Request> requests)
    : network_(network), requests_(requests) {
  for (const Request& request : requests) {
    if (servers_.size() >= network.servers) break;
    network.for_each_route(request, [&](ServerId server, Cost) { servers_.push_back(server); });
  }
  if (servers_.size() >= network.servers) {  // With so many arcs, a slot for everyone is cheap.
    servers_.resize(network.servers);
    std::iota(servers_.begin(), servers_.end(), ServerId{0});
  }
  std::sort(servers_.begin(), servers_.end());
  servers_.erase(std::unique(servers_.begin(), servers_.end()), servers_.end());
  hints_.assign(servers_.size(), kUnderRoot);
  servers_.push_back(kRoot);
  hints_.emplace_back();
  scratch_.resize(servers_.size());
}

PriceBook::Slot PriceBook::slot_of(ServerId server) const {
  if (servers_.size() > network_.servers && server < network_.servers) return server.value;
  const auto found = std::lower_bound(servers_.begin(), servers_.end(), server);
  ensure(*found == server, "a holder hears only of servers that can serve it");
  return static_cast<Slot>(found - servers_.begin());
}

void PriceBook::believe(ServerId server, Hint hint) {
  const Slot slot = slot_of(server);
  const Cost before = std::exchange(hints_[slot], hint).price;
  if (hint.price == before) return;
  settled_ = false;
  for (Group& group : groups_) {
    if (group.cheapest == nullptr) continue;
    if (hint.price > before) {
      if (group.cheapest->slot == slot) group.cheapest = nullptr;
      continue;
    }
    const auto exit = std::partition_point(group.exits.begin(), group.exits.end(),
                                           [&](const Exit& e) { return e.slot < slot; });
    if (exit != group.exits.end() && sum(*exit) < sum(*group.cheapest)) group.cheapest = &*exit;
  }
}

PriceBook::Group& PriceBook::group_of(ServerId parent) {
  const Slot slot = slot_of(parent);
  auto group = std::find_if(groups_.begin(), groups_.end(),
                            [&](const Group& g) { return g.parent == slot; });
  if (group == groups_.end()) group = groups_.insert(group, Group{slot, {}, {}});
  group->exits_stale = true;
  group->cheapest = nullptr;
  settled_ = false;
  return *group;
}

void PriceBook::add(RequestId request, ServerId parent, Cost cost) {
  group_of(parent).members.push_back({request, cost});
}

void PriceBook::remove(RequestId request, ServerId parent) {
  std::erase_if(group_of(parent).members, [&](const Member& m) { return m.request == request; });
  std::erase_if(groups_, [](const Group& group) { return group.members.empty(); });
}

/// Of requests that tie, the largest moves the most in one pivot.
void PriceBook::list_exits(Group& group) {
  group.exits.clear();
  for (const Member& member : group.members) {
    const Request& request = requests_[member.request];
    const auto offer = [&](Slot slot, Cost cost) {
      Exit& exit = scratch_[slot];
      const Cost gap = cost - member.cost;
      if (slot == group.parent || gap > exit.gap) return;
      if (!exit.request.valid()) group.exits.push_back({slot, {}});
      if (gap < exit.gap || request.demand > requests_[exit.request].demand) {
        exit = {slot, member.request, gap};
      }
    };
    network_.for_each_route(request,
                            [&](ServerId server, Cost cost) { offer(slot_of(server), cost); });
    offer(static_cast<Slot>(servers_.size() - 1), kUnmetCost);
  }
  for (Exit& exit : group.exits) exit = std::exchange(scratch_[exit.slot], Exit{});
  std::sort(group.exits.begin(), group.exits.end(),
            [](auto& a, auto& b) { return a.slot < b.slot; });
  group.exits_stale = false;
}

std::optional<PriceBook::Move> PriceBook::best() {
  if (settled_) return std::nullopt;
  std::optional<Move> best;
  for (Group& group : groups_) {
    if (group.exits_stale) list_exits(group);
    if (group.exits.empty()) continue;
    if (group.cheapest == nullptr) {
      group.cheapest = &*std::min_element(group.exits.begin(), group.exits.end(),
                                          [&](auto& a, auto& b) { return sum(a) < sum(b); });
    }
    const Cost reduced = sum(*group.cheapest) - hints_[group.parent].price;
    if (reduced < (best ? best->reduced : Cost{})) {
      best = {group.cheapest->request, servers_[group.cheapest->slot], reduced};
    }
  }
  settled_ = !best;
  return best;
}

}  // namespace dts::dist_ts
