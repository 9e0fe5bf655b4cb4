#include "model/solvers/zones.hpp"

#include <utility>

namespace dts {

void Zones::clear() {
  offsets_.assign(1, 0);
  first_ends_.assign(1, kNone);
  ends_.clear();
  unused_ends_.clear();
}

Zones::Index Zones::add_zone(std::uint64_t offset) {
  offsets_.push_back(offset);
  first_ends_.push_back(kNone);
  return static_cast<Index>(count() - 1);
}

void Zones::attach(Index end) {
  ends_[end].zone = of(ends_[end].node);
  ends_[end].next = std::exchange(first_ends_[ends_[end].zone], end);
}

Zones::Index Zones::detach(Index zone, Index other) {
  Index* slot = &first_ends_[zone];
  while (ends_[*slot ^ 1].zone != other) slot = &ends_[*slot].next;
  return std::exchange(*slot, ends_[*slot].next);
}

void Zones::add_border(Index node, Index other) {
  auto end = static_cast<Index>(ends_.size());
  if (unused_ends_.empty()) {
    ends_.resize(end + 2);
  } else {
    end = unused_ends_.back();
    unused_ends_.pop_back();
  }
  ends_[end].node = node;
  ends_[end ^ 1].node = other;
  attach(end);
  attach(end ^ 1);
}

void Zones::remove_border(Index zone, Index other) {
  detach(zone, other);
  unused_ends_.push_back(detach(other, zone));
}

void Zones::hand_over_borders(Index from) {
  for (Index end = std::exchange(first_ends_[from], kNone); end != kNone;)
    attach(std::exchange(end, ends_[end].next));
}

void Zones::drop_last_zone() {
  hand_over_borders(static_cast<Index>(count() - 1));
  offsets_.pop_back();
  first_ends_.pop_back();
}

/// Each entry of the queue is an end, and the end by which its zone was entered. The queue is
/// filled without branches, which the shape of the tree would defeat.
std::size_t Zones::shift(Index zone, Cost change) {
  const auto step = static_cast<std::uint64_t>(change.units);
  queue_.resize(std::max(queue_.size(), ends_.size() + 2));
  offsets_[zone] += step;
  auto* last = queue_.data();
  *last = {first_ends_[zone], kNone};
  last += last->first != kNone ? 1 : 0;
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
