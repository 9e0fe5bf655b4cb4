// Memory that is read at random, or filled at once, is much faster on large pages.
#pragma once

#include <sys/mman.h>

#include <cstdint>
#include <vector>

namespace dts {

/// Asks for them before the memory is first written. It is only a wish.
inline void prefer_large_pages(void* memory, std::size_t bytes) {
  constexpr std::size_t kPage = 4096;
  const std::size_t skipped = -reinterpret_cast<std::uintptr_t>(memory) % kPage;
  if (bytes >= 1024 * kPage)
    madvise(static_cast<char*>(memory) + skipped, bytes - skipped, MADV_HUGEPAGE);
}

template <class Items>
void reserve_large(Items& items, std::size_t count) {
  items.reserve(count);
  prefer_large_pages(items.data(), count * sizeof(items[0]));
}

template <class T>
std::vector<T> large_vector(std::size_t count) {
  std::vector<T> items;
  reserve_large(items, count);
  items.resize(count);
  return items;
}

}  // namespace dts
