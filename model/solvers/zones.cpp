#include "model/solvers/zones.hpp"

#include <algorithm>
#include <utility>

namespace dts {

Zones::Index Zones::add_zone(std::uint64_t offset) {
  offsets_.push_back(offset);
  first_ends_.push_back(kNone);
  return static_cast<Index>(count() - 1);
}

void Zones::attach(Index end, Index zone) {
  const Index next = std::exchange(first_ends_[zone], end);
  ends_[end] = {zone, next, kNone};
  if (next != kNone) ends_[next].previous = end;
}

void Zones::detach(Index end) {
  const auto [zone, next, previous] = ends_[end];
  (previous == kNone ? first_ends_[zone] : ends_[previous].next) = next;
  if (next != kNone) ends_[next].previous = previous;
}

Zones::Index Zones::find(Index zone, Index other) const {
  Index end = first_ends_[zone];
  while (end != kNone && ends_[end ^ 1].zone != other) end = ends_[end].next;
  return end;
}

void Zones::add_border(Index zone, Index other) {
  auto end = static_cast<Index>(ends_.size());
  if (unused_ends_.empty()) {
    ends_.resize(end + 2);
  } else {
    end = unused_ends_.back();
    unused_ends_.pop_back();
  }
  attach(end, zone);
  attach(end ^ 1, other);
}

void Zones::remove_border(Index zone, Index other) {
  const Index end = find(zone, other);
  detach(end);
  detach(end ^ 1);
  unused_ends_.push_back(end);
}

/// It may have been moved already.
void Zones::move_border(Index zone, Index other, Index instead) {
  const Index end = find(zone, other);
  if (end == kNone) return;
  detach(end ^ 1);
  attach(end ^ 1, instead);
}

void Zones::merge_last_zone_into(Index zone) {
  for (Index end = first_ends_.back(); end != kNone;)
    attach(std::exchange(end, ends_[end].next), zone);
  offsets_.pop_back();
  first_ends_.pop_back();
}

/// Each entry of the queue is an end, and the end by which its zone was entered. The queue is
/// filled without branches, which the shape of the tree would defeat.
std::size_t Zones::shift(Index zone, Cost change) {
  const auto step = static_cast<std::uint64_t>(change.units);
  offsets_[zone] += step;
  if (first_ends_[zone] == kNone) return 0;
  queue_.resize(std::max(queue_.size(), ends_.size() + 2));
  auto* last = queue_.data();
  *last++ = {first_ends_[zone], kNone};
  for (const auto* at = queue_.data(); at != last; ++at) {
    const auto [end, entrance] = *at;
    const Index next = ends_[end].next;
    const Index beyond = ends_[end ^ 1].zone;
    const std::uint64_t is_new = end != entrance ? 1 : 0;
    offsets_[beyond] += step & -is_new;
    *last = {first_ends_[beyond], end ^ 1};
    last += is_new;
    *last = {next, entrance};
    last += next != kNone ? 1 : 0;
  }
  return last - queue_.data();
}

}  // namespace dts
