#pragma once

#include <cstddef>
#include <cstdint>

namespace weft {

/// Asks for the cache lines of `bytes` bytes, so that the waits for them overlap. Any address will do.
[[gnu::always_inline]] inline void Prefetch(const void* address, size_t bytes) {
  // As a number, because adding to a null pointer is undefined.
  const auto first = reinterpret_cast<uintptr_t>(address);
#pragma GCC unroll 16
  for (size_t offset = 0; offset < bytes; offset += 64) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): nothing is read through it
    __builtin_prefetch(reinterpret_cast<const void*>(first + offset), 1);
  }
  // Without this, GCC takes a function that only fetches for one that does nothing, and leaves out its calls.
  asm volatile("");
}

}  // namespace weft
