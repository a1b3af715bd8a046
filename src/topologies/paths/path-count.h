#pragma once

#include <algorithm>
#include <cmath>

namespace weft::sdn {

/// A number of paths. It is exact up to 2^53 and keeps that precision beyond. The exponent is its own because
/// a chain of a thousand diamonds already has more shortest paths than a double can hold.
class PathCount {
 public:
  static PathCount One() {
    PathCount one;
    one.m_scaled = 1;
    return one;
  }

  PathCount& operator+=(const PathCount& other) {
    constexpr int kShift = 256;
    const int exponent = std::max(m_exponent, other.m_exponent);
    m_scaled = ScaledTo(exponent) + other.ScaledTo(exponent);
    m_exponent = exponent;
    if (m_scaled > 0x1p512) {
      m_scaled = std::ldexp(m_scaled, -kShift);
      m_exponent += kShift;
    }
    return *this;
  }
  /// From 0 to 1, for a sum that this is a part of.
  double ShareOf(const PathCount& sum) const { return ScaledTo(sum.m_exponent) / sum.m_scaled; }

  friend bool operator==(const PathCount& a, const PathCount& b) {
    return a.m_scaled == b.ScaledTo(a.m_exponent);
  }

 private:
  double ScaledTo(int exponent) const {
    return exponent == m_exponent ? m_scaled : std::ldexp(m_scaled, m_exponent - exponent);
  }

  double m_scaled = 0;  ///< the number is this times 2 to the exponent
  int m_exponent = 0;
};

}  // namespace weft::sdn
