// Lets a pivot reprice a large subtree without visiting it.
//
// The tree is cut into connected zones, and each zone has an offset that counts towards the prices
// of all its servers. The zones form a small tree of their own, whose edges are the borders. A
// pivot splits at most one zone, and then changes only the offsets of those that moved.
#pragma once

#include <vector>

#include "model/types.hpp"

namespace dts {

/// An offset and what it is added to may both wrap round. Only their sum is a price.
inline Cost plus_offset(Cost price, std::uint64_t offset) {
  return Cost{static_cast<std::int64_t>(static_cast<std::uint64_t>(price.units) + offset)};
}

class Zones {
 public:
  /// A node is a server, the root or a request. The caller numbers them.
  using Index = std::uint32_t;

  /// Every node starts in zone 0, which is the root's and never moves.
  explicit Zones(std::size_t nodes) : zones_(nodes), offsets_(1), first_ends_(1, kNone) {}

  std::size_t count() const { return offsets_.size(); }
  Index of(Index node) const { return zones_[node]; }
  void place(Index node, Index zone) { zones_[node] = zone; }
  void add_nodes(std::size_t nodes) { zones_.resize(nodes); }

  std::uint64_t offset(Index zone) const { return offsets_[zone]; }
  void clear_offsets() { offsets_.assign(offsets_.size(), 0); }

  /// It has no nodes and no borders yet.
  Index add_zone(std::uint64_t offset);

  void add_border(Index zone, Index other);

  /// These two search the borders of `zone`. The other may be the root's, which can have very many.
  void remove_border(Index zone, Index other);
  void move_border(Index zone, Index other, Index instead);

  /// Gives all borders of the last zone to another. It must have lost all its nodes.
  void merge_last_zone_into(Index zone);

  /// Adds to the offset of each zone that borders lead to from this one, and counts them.
  std::size_t shift(Index zone, Cost change);

 private:
  static constexpr Index kNone = UINT32_MAX;

  /// Ends 2i and 2i + 1 are those of one border.
  struct End {
    Index zone;
    Index next;  ///< Of the same zone.
    Index previous;
  };

  void attach(Index end, Index zone);
  void detach(Index end);
  Index find(Index zone, Index other) const;

  std::vector<Index> zones_;  ///< By node.
  std::vector<std::uint64_t> offsets_;
  std::vector<Index> first_ends_;
  std::vector<End> ends_;
  std::vector<Index> unused_ends_;
  std::vector<std::pair<Index, Index>> queue_;
};

}  // namespace dts
