#pragma once

#include <bit>
#include <cstdint>
#include <vector>

namespace dts {

/// A set of positions that are taken in rising order, round and round.
class Turns {
 public:
  explicit Turns(std::size_t positions) : words_(positions / 64 + 1), used_(positions / 4096 + 1) {}

  bool empty() const { return size_ == 0; }
  std::size_t size() const { return size_; }

  void clear() {
    words_.assign(words_.size(), 0);
    used_.assign(used_.size(), 0);
    size_ = at_ = 0;
  }

  /// It must not be in the set.
  void add(std::size_t position) {
    words_[position / 64] |= bit(position);
    used_[position / 4096] |= bit(position / 64);
    ++size_;
  }

  std::size_t take() {
    std::size_t word = at_ / 64;
    std::uint64_t ahead = words_[word] & -bit(at_);
    if (ahead == 0) {
      std::size_t group = word / 64;
      std::uint64_t used = used_[group] & -bit(word) & ~bit(word);
      while (used == 0) used = used_[group = group + 1 == used_.size() ? 0 : group + 1];
      word = 64 * group + std::countr_zero(used);
      ahead = words_[word];
    }
    at_ = 64 * word + std::countr_zero(ahead);
    used_[word / 64] ^= (words_[word] ^= bit(at_)) == 0 ? bit(word) : 0;
    --size_;
    return at_++;
  }

 private:
  static std::uint64_t bit(std::size_t position) { return std::uint64_t{1} << position % 64; }

  std::vector<std::uint64_t> words_;
  std::vector<std::uint64_t> used_;  ///< A bit for each word that is not 0.
  std::size_t size_ = 0;
  std::size_t at_ = 0;
};

}  // namespace dts
