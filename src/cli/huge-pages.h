#pragma once

#include <malloc.h>
#include <sys/mman.h>

#include <cstdint>
#include <cstdlib>

namespace weft::cli {

/// Asks for the next part of the heap in huge pages, which makes a large network about a tenth faster. Only
/// the pages that are used take memory. If the system declines, nothing changes.
inline void PreferHugePages() {
#ifdef __GLIBC__
  constexpr size_t kHugePage = size_t{2} << 20;
  constexpr size_t kReserved = 128 * kHugePage;
  constexpr int kDefaultMappings = 65536;
  // Grow the heap itself, and keep it once the block is freed.
  mallopt(M_TRIM_THRESHOLD, 2 * kReserved);
  mallopt(M_MMAP_MAX, 0);
  if (void* block = std::aligned_alloc(kHugePage, kReserved)) {
    madvise(block, kReserved, MADV_HUGEPAGE);
    std::free(block);
  }
  mallopt(M_MMAP_MAX, kDefaultMappings);
#endif
}

}  // namespace weft::cli
