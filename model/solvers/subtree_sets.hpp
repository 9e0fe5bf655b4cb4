// Keeps each server's subtree as a set of bits. A pivot changes only the sets on its cycle, and one
// vectorised pass reprices the servers that moved. Memory is quadratic, so this is for small trees.
#pragma once

#include <array>
#include <cstring>
#include <span>

#include "model/solvers/aligned.hpp"
#include "model/solvers/row_scan.hpp"

namespace dts {

class SubtreeSets {
  using Index = std::uint32_t;
  static constexpr std::size_t kWordsPerBlock = 4;
  static constexpr std::size_t kNodesPerBlock = 64 * kWordsPerBlock;

 public:
  /// The part of one set that speaks of 256 neighbouring ids.
  struct Block {
    std::array<std::uint64_t, kWordsPerBlock> words{};

    Block& operator^=(Block other) {
      for (std::size_t i = 0; i < kWordsPerBlock; ++i) words[i] ^= other.words[i];
      return *this;
    }
    Block operator^(Block other) const { return other ^= *this; }
    bool empty() const { return (words[0] | words[1] | words[2] | words[3]) == 0; }
  };

  /// Each node starts with itself alone.
  explicit SubtreeSets(std::size_t nodes)
      : nodes_(nodes), moved_(round_up(nodes, kNodesPerBlock) / 64), sets_(slices() * nodes) {
    for (Index node = 0; node < nodes; ++node)
      slice(node / kNodesPerBlock)[node].words[node / 64 % kWordsPerBlock] = 1ULL << node % 64;
  }

  std::size_t slices() const { return moved_.size() / kWordsPerBlock; }

  /// The same block of every node's set.
  Block* slice(std::size_t number) { return &sets_[number * nodes_]; }

  void include(Index above, Index node) {
    for (std::size_t i = 0; i < slices(); ++i) slice(i)[above] ^= slice(i)[node];
  }

  bool holds(Index above, Index node) const {
    const Block& block = sets_[node / kNodesPerBlock * nodes_ + above];
    return (block.words[node / 64 % kWordsPerBlock] >> node % 64 & 1) != 0;
  }

  void set_moved(std::size_t slice, const Block& moved) {
    std::memcpy(&moved_[slice * kWordsPerBlock], moved.words.data(), sizeof moved.words);
  }

  /// The prices must be padded to a multiple of 64.
  void shift_moved(std::span<Cost> prices, Cost change) const {
    add_to_chosen(prices.data(), moved_.data(), prices.size() / 64, change);
  }

 private:
  std::size_t nodes_;
  std::vector<std::uint64_t> moved_;
  AlignedVector<Block> sets_;
};

}  // namespace dts
