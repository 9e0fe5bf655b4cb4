#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <memory>

namespace dts::io {

/// Reserves room, in huge pages where the kernel grants them. With small ones, the first touch of a
/// large buffer takes as long as to parse what goes into it.
template <class Buffer>
void reserve_in_huge_pages(Buffer& buffer, std::size_t size) {
  buffer.reserve(size);
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kHugePage = std::size_t{2} << 20;
  void* start = buffer.data();
  std::size_t bytes = size * sizeof(*buffer.data());
  if (std::align(kHugePage, kHugePage, start, bytes) != nullptr)
    madvise(start, bytes - bytes % kHugePage, MADV_HUGEPAGE);
#endif
}

}  // namespace dts::io
