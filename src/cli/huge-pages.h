#pragma once

#include <malloc.h>
#include <sys/mman.h>

#include <cstdint>
#include <cstdlib>

namespace weft::cli {

/// Asks for the next part of the heap in huge pages, which makes a large network about a tenth faster. Only
/// the pages that are used take memory. If the system declines, nothing changes.
inline void PreferHugePages(size_t links = 0) {
#ifdef __GLIBC__
  constexpr size_t kHugePage = size_t{2} << 20;
  constexpr size_t kLinksPerPage = 400;
  const size_t reserved = (128 + links / kLinksPerPage) * kHugePage;
  constexpr int kDefaultMappings = 65536;
  // Grow the heap itself, and keep it once the block is freed.
  mallopt(M_TRIM_THRESHOLD, -1);
  mallopt(M_MMAP_MAX, 0);
  if (void* block = std::aligned_alloc(kHugePage, reserved)) {
    madvise(block, reserved, MADV_HUGEPAGE);
    std::free(block);
  }
  mallopt(M_MMAP_MAX, kDefaultMappings);
#endif
}

}  // namespace weft::cli
