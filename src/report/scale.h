#pragma once

#include <fmt/format.h>

#include <cmath>
#include <initializer_list>
#include <string>
#include <string_view>

namespace weft {

/// A unit in which a figure is easy to read.
struct DisplayUnit {
  double size;
  std::string_view name;

  /// Three digits and the unit.
  std::string Show(double value) const {
    const double scaled = value / size;
    return fmt::format("{:.{}f} {}", scaled, scaled >= 99.95 || scaled == 0 ? 0 : (scaled >= 9.995 ? 1 : 2),
                       name);
  }
};

/// The largest of `units`, smallest first, of which `value` is at least one.
inline DisplayUnit UnitFor(double value, std::initializer_list<DisplayUnit> units) {
  DisplayUnit best = *units.begin();
  for (const DisplayUnit& unit : units) {
    if (value >= unit.size) best = unit;
  }
  return best;
}

inline DisplayUnit TimeUnitFor(double seconds) {
  return UnitFor(seconds == 0 ? 1 : seconds, {{1e-9, "ns"}, {1e-6, "\u00b5s"}, {1e-3, "ms"}, {1, "s"}});
}

inline DisplayUnit RateUnitFor(double bitsPerSecond) {
  return UnitFor(bitsPerSecond, {{1, "b/s"}, {1e3, "kb/s"}, {1e6, "Mb/s"}, {1e9, "Gb/s"}, {1e12, "Tb/s"}});
}

}  // namespace weft
