// MPI only tells ranks their numbers and swaps their addresses. All else goes over CAF.
#pragma once

#include <string>
#include <vector>

namespace dts::runtime {

class MpiWorld {
 public:
  /// Refuses if this build has no MPI.
  MpiWorld();
  MpiWorld(const MpiWorld&) = delete;
  MpiWorld& operator=(const MpiWorld&) = delete;
  ~MpiWorld();

  std::size_t rank() const { return rank_; }

  /// Every rank's text, by rank. All ranks must call it alike.
  std::vector<std::string> exchange(const std::string& text) const;

 private:
  std::size_t rank_ = 0;
  std::size_t size_ = 1;
};

}  // namespace dts::runtime
