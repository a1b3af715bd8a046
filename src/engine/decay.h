#pragma once

#include <cstdint>

namespace weft {

/// What is left of `value` after so many periods, each of which keeps the share `kept`. It works by squaring,
/// since std::pow may round differently on another system.
inline double Decayed(double value, double kept, int64_t periods) {
  for (; periods > 0; periods /= 2, kept *= kept) value *= periods % 2 == 1 ? kept : 1;
  return value;
}

}  // namespace weft
