#pragma once

#include <cmath>
#include <cstdint>
#include <string_view>
#include <utility>

namespace weft {

/// Spreads each bit of `x` over the whole result (the finaliser of Steele, Lea and Flood's SplitMix64).
constexpr uint64_t Mix(uint64_t x) {
  x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
  x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
  return x ^ (x >> 31);
}

/// Maps a uniform 64-bit number onto 0 to `bound` - 1 without dividing.
constexpr uint64_t Scale(uint64_t uniform, uint64_t bound) {
  __extension__ using Wide = unsigned __int128;
  return static_cast<uint64_t>(Wide{uniform} * bound >> 64);
}

/// A random stream named by its purpose, so that no draw depends on what else the run holds or on the order
/// in which things were made. The distributions are here because <random>'s differ between libraries.
class Random {
 public:
  Random() = default;
  Random(uint64_t seed, std::string_view purpose, uint64_t index = 0) : m_state(Mix(seed + kStep)) {
    for (const char c : purpose) m_state = Mix(m_state + kStep + static_cast<uint8_t>(c));
    m_state = Mix(m_state + kStep * index);
  }

  uint64_t Next() { return Mix(m_state += kStep); }
  /// 0 to `bound` - 1.
  uint64_t Below(uint64_t bound) { return Scale(Next(), bound); }
  /// At least 0 and below 1.
  double Uniform() { return static_cast<double>(Next() >> 11) * 0x1p-53; }
  double Exponential(double mean) { return -mean * std::log(1 - Uniform()); }

  template <class Sequence>
  void Shuffle(Sequence& items) {
    for (size_t n = items.size(); n > 1; --n) std::swap(items[n - 1], items[Below(n)]);
  }

 private:
  static constexpr uint64_t kStep = 0x9e3779b97f4a7c15;

  uint64_t m_state = 0;
};

}  // namespace weft
