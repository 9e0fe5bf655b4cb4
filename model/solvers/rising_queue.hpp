#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <utility>
#include <vector>

namespace dts {

/// A radix heap in base 64, for Dijkstra's method: no key may be below the last one taken.
class RisingQueue {
 public:
  struct Entry {
    std::uint64_t key;
    std::uint32_t node;
    std::uint32_t next;  ///< In its bucket.
  };

  void clear() {
    entries_.resize(1);
    firsts_.fill(0);
    used_.fill(0);
    last_ = 0;
  }

  void push(std::uint64_t key, std::uint32_t node) {
    entries_.push_back({key, node, 0});
    file(static_cast<std::uint32_t>(entries_.size() - 1));
  }

  /// It must not be empty.
  Entry pop() {
    while (used_[0] == 0) {
      std::size_t level = 1;
      while (used_[level] == 0) ++level;
      const std::uint64_t digit = std::countr_zero(used_[level]);
      used_[level] &= used_[level] - 1;
      last_ = ((last_ >> 6 * level & ~std::uint64_t{63}) | digit) << 6 * level;
      for (std::uint32_t at = std::exchange(firsts_[64 * level + digit], 0); at != 0;)
        file(std::exchange(at, entries_[at].next));
    }
    std::uint32_t& first = firsts_[std::countr_zero(used_[0])];
    const Entry entry = entries_[first];
    first = entry.next;
    used_[0] &= used_[0] - (first == 0 ? 1 : 0);
    return entry;
  }

 private:
  static constexpr std::size_t kLevels = 11;

  /// By the highest digit in which the key differs from `last_`.
  void file(std::uint32_t at) {
    const std::uint64_t key = entries_[at].key;
    const std::size_t level = (std::bit_width((key ^ last_) | 1) - 1) / 6;
    const std::size_t digit = key >> 6 * level & 63;
    entries_[at].next = std::exchange(firsts_[64 * level + digit], at);
    used_[level] |= std::uint64_t{1} << digit;
  }

  std::vector<Entry> entries_;  ///< The first stands for none.
  std::array<std::uint32_t, 64 * kLevels> firsts_{};
  std::array<std::uint64_t, kLevels> used_{};
  std::uint64_t last_ = 0;
};

}  // namespace dts
