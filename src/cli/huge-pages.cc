#include "cli/huge-pages.h"

#include <malloc.h>
#include <sys/mman.h>

#include <cstdint>
#include <cstdlib>
#include <system_error>

#include "engine/cores.h"

namespace weft::cli {
namespace {

constexpr size_t kHugePage = size_t{2} << 20;
constexpr size_t kUsualPages = 128;

/// Returns where they begin, or 0. They are free, and part of the heap.
uintptr_t ReserveHugePages([[maybe_unused]] size_t pages) {
  uintptr_t first = 0;
#ifdef __GLIBC__
  constexpr int kDefaultMappings = 65536;
  // Grow the heap itself, and keep it once the block is freed.
  mallopt(M_TRIM_THRESHOLD, -1);
  mallopt(M_MMAP_MAX, 0);
  if (void* block = std::aligned_alloc(kHugePage, pages * kHugePage)) {
    madvise(block, pages * kHugePage, MADV_HUGEPAGE);
    first = reinterpret_cast<uintptr_t>(block);
    std::free(block);
  }
  mallopt(M_MMAP_MAX, kDefaultMappings);
#endif
  return first;
}

/// It changes no byte, so the pages may be in use already. Linux has had this since 5.14.
void Populate([[maybe_unused]] uintptr_t first, [[maybe_unused]] size_t pages) {
#ifdef MADV_POPULATE_WRITE
  for (size_t page = 0; page < pages; ++page) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): only the system uses it
    if (madvise(reinterpret_cast<void*>(first + page * kHugePage), kHugePage, MADV_POPULATE_WRITE) != 0)
      return;
  }
#endif
}

}  // namespace

void PreferHugePages() { ReserveHugePages(kUsualPages); }

NetworkMemory::NetworkMemory(size_t links, bool mayUseThread) {
  constexpr size_t kMostBytesPerLink = 5000;
  constexpr size_t kLeastBytesPerLink = 2500;
  const uintptr_t first = ReserveHugePages(kUsualPages + links * kMostBytesPerLink / kHugePage);
  const size_t needed = links * kLeastBytesPerLink / kHugePage;
  if (first == 0 || needed < 2 || !mayUseThread || UsableCores() < 2) return;
  try {
    m_clearing = std::async(std::launch::async, Populate, first, needed);
  } catch (const std::system_error&) {
    return;  // the pages are then cleared as they are used
  }
}

}  // namespace weft::cli
