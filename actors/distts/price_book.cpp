#include "actors/distts/price_book.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "model/errors.hpp"

namespace dts::dist_ts {

PriceBook::PriceBook(const Network& network, std::span<const Request> requests, bool has_riders)
    : network_(network), requests_(requests), has_riders_(has_riders), place_(requests.size()) {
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
  group_of_.assign(servers_.size(), kNone);
}

PriceBook::Slot PriceBook::slot_of(ServerId server) const {
  if (servers_.size() > network_.servers && server < network_.servers) return server.value;
  const auto found = std::lower_bound(servers_.begin(), servers_.end(), server);
  ensure(*found == server, "a holder hears only of servers that can serve it");
  return static_cast<Slot>(found - servers_.begin());
}

Cost PriceBook::cost_at(RequestId request, ServerId server) const {
  return server == kRoot ? kUnmetCost : network_.cost(requests_[request], server);
}

/// Calls `visit(slot, cost)` in rising order.
template <class Visit>
void PriceBook::for_each_exit(RequestId request, Visit visit) const {
  const bool has_all = servers_.size() > network_.servers;
  network_.for_each_route(requests_[request], [&](ServerId server, Cost cost) {
    visit(has_all ? server.value : slot_of(server), cost);
  });
  visit(static_cast<Slot>(servers_.size() - 1), kUnmetCost);
}

PriceBook::Lane* PriceBook::find_lane(Group& group, Slot slot) const {
  if (group.lanes.size() == servers_.size()) return &group.lanes[slot];
  const auto lane = std::ranges::lower_bound(group.lanes, slot, {}, &Lane::slot);
  return lane != group.lanes.end() && lane->slot == slot ? &*lane : nullptr;
}

void PriceBook::believe(ServerId server, Hint hint) {
  const Slot slot = slot_of(server);
  const Cost before = std::exchange(hints_[slot], hint).price;
  if (hint.price == before) return;
  settled_ = false;
  for (Group& group : groups_) {
    if (group.cheapest == kNone || group.parent == slot) continue;
    const Lane& cheapest = group.lanes[group.cheapest];
    if (hint.price > before) {
      if (cheapest.slot == slot) group.cheapest = kNone;
    } else if (const Lane* lane = find_lane(group, slot);
               lane != nullptr && sum(*lane) < sum(cheapest)) {
      group.cheapest = static_cast<std::uint32_t>(lane - group.lanes.data());
    }
  }
}

/// A group that needs a fair share of all lanes gets them all, and then finds each by its slot.
void PriceBook::open_lanes(Group& group, std::span<const Member> members) {
  if (group.lanes.size() == servers_.size()) return;
  std::vector<Slot> missing;
  const auto wants_all = [&] {
    return 4 * (group.lanes.size() + missing.size()) >= servers_.size();
  };
  for (const Member& member : members) {
    if (wants_all()) break;
    for_each_exit(member.request, [&](Slot slot, Cost) {
      if (find_lane(group, slot) == nullptr) missing.push_back(slot);
    });
  }
  if (missing.empty()) return;
  if (wants_all()) {
    missing.resize(servers_.size());
    std::iota(missing.begin(), missing.end(), 0);
  }
  for (const Slot slot : missing) group.lanes.push_back({.slot = slot});
  std::stable_sort(group.lanes.begin(), group.lanes.end(),
                   [](auto& a, auto& b) { return a.slot < b.slot; });
  const auto same = [](const Lane& a, const Lane& b) { return a.slot == b.slot; };
  group.lanes.erase(std::unique(group.lanes.begin(), group.lanes.end(), same), group.lanes.end());
  group.cheapest = kNone;
}

void PriceBook::enter_lanes(Group& group, const Member& member) {
  for_each_exit(member.request, [&](Slot slot, Cost cost) {
    if (slot == group.parent) return;
    Lane& lane = *find_lane(group, slot);
    const Cost gap = cost - member.cost;
    if (gap < lane.gap) {
      lane = {.gap = gap, .slot = slot, .members = lane.members};
      group.cheapest = kNone;
    }
    ++lane.members;
    if (gap != lane.gap) return;
    ++lane.least_members;
    lane.riders += member.ride;
  });
}

void PriceBook::refresh(Group& group) {
  if (!std::exchange(group.is_stale, false)) return;
  for (Lane& lane : group.lanes) lane = {.slot = lane.slot};
  group.cheapest = kNone;
  open_lanes(group, group.members);
  for (const Member& member : group.members) enter_lanes(group, member);
}

void PriceBook::add(RequestId request, ServerId parent, Cost cost, bool is_leaf) {
  const Slot slot = slot_of(parent);
  if (group_of_[slot] == kNone) {
    group_of_[slot] = static_cast<std::uint32_t>(groups_.size());
    groups_.push_back({slot});
  }
  Group& group = groups_[group_of_[slot]];
  Member member{{}, cost, is_leaf ? requests_[request].demand : Amount{}, ++additions_, request};
  for_each_exit(request, [&](Slot exit, Cost) { member.reach[exit % member.reach.size()] = true; });
  place_[request] = static_cast<std::uint32_t>(group.members.size());
  group.members.push_back(member);
  settled_ = false;
  if (group.is_stale) return;
  open_lanes(group, {&member, 1});
  enter_lanes(group, member);
}

void PriceBook::remove(RequestId request, ServerId parent) {
  const Slot slot = slot_of(parent);
  Group& group = groups_[group_of_[slot]];
  const Member member = std::exchange(group.members[place_[request]], group.members.back());
  place_[group.members.back().request] = place_[request];
  group.members.pop_back();
  if (group.members.empty()) {
    std::swap(group, groups_.back());
    group_of_[group.parent] = group_of_[slot];
    group_of_[slot] = kNone;
    groups_.pop_back();
    return;
  }
  if (group.is_stale) return;
  for_each_exit(request, [&](Slot exit, Cost cost) {
    if (exit == slot) return;
    Lane& lane = *find_lane(group, exit);
    --lane.members;
    if (cost - member.cost != lane.gap) return;
    lane.riders -= member.ride;
    if (lane.starter == request) lane.starter = {};
    if (--lane.least_members > 0) return;
    lane.gap = kNoRoute;
    group.cheapest = kNone;
    group.is_stale |= lane.members > 0;  // Never in a CDN, where all have the same gap.
  });
}

std::size_t PriceBook::count(ServerId parent) const {
  const std::uint32_t group = group_of_[slot_of(parent)];
  return group == kNone ? 0 : groups_[group].members.size();
}

/// Without riders, the largest request moves the most in one pivot. With them any leaf will do.
RequestId PriceBook::starter_of(const Group& group, Lane& lane) const {
  if (lane.starter.valid() && has_riders_) return lane.starter;
  lane.starter = {};
  for (const Member& member : group.members) {
    if (!member.reach[lane.slot % member.reach.size()] ||
        cost_at(member.request, servers_[lane.slot]) != member.cost + lane.gap)
      continue;
    if (has_riders_ && member.ride.positive()) return lane.starter = member.request;
    if (!lane.starter.valid() || requests_[member.request].demand > requests_[lane.starter].demand)
      lane.starter = member.request;
  }
  return lane.starter;
}

/// A move that gains little on much traffic can be worth more than the most negative one. Other
/// arcs of its cycle may limit it, so only the root of its amount counts.
std::optional<PriceBook::Move> PriceBook::best() {
  if (settled_) return std::nullopt;
  Group* best = nullptr;
  std::pair<double, Cost> most;
  for (Group& group : groups_) {
    refresh(group);
    if (group.cheapest == kNone) {
      const auto lane =
          std::ranges::min_element(group.lanes, {}, [&](const Lane& one) { return sum(one); });
      group.cheapest = static_cast<std::uint32_t>(lane - group.lanes.begin());
    }
    const Lane& lane = group.lanes[group.cheapest];
    if (lane.gap == kNoRoute) continue;
    const Cost reduced = sum(lane) - hints_[group.parent].price;
    if (!reduced.negative()) continue;
    const double weight = has_riders_ ? std::sqrt(1 + static_cast<double>(lane.riders.units)) : 1;
    const std::pair worth{-static_cast<double>(reduced.units) * weight, -reduced};
    if (worth <= most) continue;
    most = worth;
    best = &group;
  }
  settled_ = best == nullptr;
  if (settled_) return std::nullopt;
  Lane& lane = best->lanes[best->cheapest];
  return Move{starter_of(*best, lane), servers_[lane.slot], -most.second};
}

Riders PriceBook::riders(ServerId from, ServerId to, Cost gap) {
  Riders riders{from, to, gap, {}, additions_};
  if (const std::uint32_t group = group_of_[slot_of(from)]; group != kNone) {
    refresh(groups_[group]);
    const Lane* lane = find_lane(groups_[group], slot_of(to));
    if (lane != nullptr && lane->gap == gap) riders.total = lane->riders;
  }
  return riders;
}

void PriceBook::list(const Riders& riders, Amount amount, std::vector<RequestId>& listed) const {
  if (!amount.positive()) return;
  const std::size_t bit = slot_of(riders.to) % Reach{}.size();
  const auto& members = groups_.at(group_of_[slot_of(riders.from)]).members;
  for (auto member = members.rbegin(); amount.positive(); ++member) {
    ensure(member != members.rend(), "a token's riders stay until it is done");
    if (!member->reach[bit] || !member->ride.positive() || member->since > riders.as_of ||
        cost_at(member->request, riders.to) != member->cost + riders.gap)
      continue;
    listed.push_back(member->request);
    amount -= member->ride;
  }
}

}  // namespace dts::dist_ts
