#pragma once

#include <cstddef>
#include <cstdint>

namespace weft {

/// Asks for the cache lines of `bytes` bytes, so that the waits for them overlap. Any address will do.
inline void Prefetch(const void* address, size_t bytes) {
  // As a number, because adding to a null pointer is undefined.
  const auto first = reinterpret_cast<uintptr_t>(address);
#pragma GCC unroll 8
  for (size_t offset = 0; offset < bytes; offset += 64) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): nothing is read through it
    __builtin_prefetch(reinterpret_cast<const void*>(first + offset), 1);
  }
}

}  // namespace weft
