#include "model/solvers/grouping.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace dts {
namespace {

using Position = std::array<float, kLandmarks>;

struct Member {
  float key;
  std::uint32_t id;
};

/// A missing route counts as the mean of the others.
Position position_of(std::span<const Cost> costs) {
  double sum = 0;
  double count = 0;
  for (const Cost cost : costs) {
    sum += cost == kNoRoute ? 0 : static_cast<double>(cost.units);
    count += cost == kNoRoute ? 0 : 1;
  }
  Position position{};
  for (std::size_t i = 0; i < kLandmarks; ++i) {
    if (costs[i] != kNoRoute)
      position[i] = static_cast<float>(static_cast<double>(costs[i].units) - sum / count);
  }
  return position;
}

/// Halves the members along their widest axis, as a k-d tree does, down to single groups.
void split(std::span<Member> members, const std::vector<Position>& positions, std::size_t size) {
  if (members.size() <= size) return;
  Position low = positions[members[0].id];
  Position high = low;
  for (std::size_t at = 0; at < members.size(); at += members.size() / 32 + 1) {
    for (std::size_t i = 0; i < kLandmarks; ++i) {
      low[i] = std::min(low[i], positions[members[at].id][i]);
      high[i] = std::max(high[i], positions[members[at].id][i]);
    }
  }
  std::size_t axis = 0;
  for (std::size_t i = 1; i < kLandmarks; ++i)
    axis = high[i] - low[i] > high[axis] - low[axis] ? i : axis;
  for (Member& member : members) member.key = positions[member.id][axis];
  const std::size_t half = (members.size() + size) / size / 2 * size;
  std::nth_element(members.begin(), members.begin() + static_cast<std::ptrdiff_t>(half),
                   members.end(), [](Member a, Member b) { return a.key < b.key; });
  split(members.first(half), positions, size);
  split(members.subspan(half), positions, size);
}

}  // namespace

Groups find_groups(std::span<const Cost> costs, std::span<const Amount> amounts, std::size_t size) {
  std::vector<Position> positions;
  std::vector<Member> members;
  for (std::uint32_t id = 0; id < amounts.size(); ++id) {
    positions.push_back(position_of(costs.subspan(id * kLandmarks, kLandmarks)));
    members.push_back({0, id});
  }
  if (size > 1) split(members, positions, size);
  Groups groups{size, {}, {}};
  for (std::size_t first = 0; first < members.size(); first += size) {
    const auto group = std::span{members}.subspan(first, std::min(size, members.size() - first));
    Amount total;
    for (const Member& member : group) total += amounts[member.id];
    Position mean{};
    for (const Member& member : group) {
      const float share = static_cast<float>(amounts[member.id].units) /
                          std::max(1.0F, static_cast<float>(total.units));
      for (std::size_t i = 0; i < kLandmarks; ++i) mean[i] += share * positions[member.id][i];
    }
    for (Member& member : group) {
      member.key = 0;
      for (std::size_t i = 0; i < kLandmarks; ++i)
        member.key += std::abs(positions[member.id][i] - mean[i]);
    }
    std::swap(group[0], *std::min_element(group.begin(), group.end(),
                                          [](Member a, Member b) { return a.key < b.key; }));
    for (const Member& member : group) groups.members.push_back(member.id);
    groups.amounts.push_back(total);
  }
  return groups;
}

}  // namespace dts
