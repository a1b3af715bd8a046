#pragma once

#include <chrono>
#include <cstdint>
#include <string>
#include <string_view>

namespace weft {

using namespace std::chrono_literals;

/// A span of simulated time, or a moment counted from the start. Nanoseconds would make a small frame at
/// 400 Gb/s a fifth too short.
using Duration = std::chrono::duration<int64_t, std::pico>;

/// The longest time that a setting can name or a run can last. Three of them add up without overflow.
constexpr Duration kLongestTime = 24h * 30;
constexpr Duration kNever = Duration::max();

constexpr double ToSeconds(Duration time) { return static_cast<double>(time.count()) / 1e12; }

/// The nearest Duration, or kLongestTime for anything longer.
Duration FromSeconds(double seconds);

struct Rate {
  uint64_t bitsPerSecond = 0;

  /// How long `bytes` take at this rate, to the nearest picosecond.
  Duration TimeFor(uint64_t bytes) const;
  friend constexpr bool operator<(Rate a, Rate b) { return a.bitsPerSecond < b.bitsPerSecond; }
};

struct Bytes {
  uint64_t count = 0;

  friend constexpr bool operator<(Bytes a, Bytes b) { return a.count < b.count; }
};

/// The length of a queue, in frames or in bytes.
struct QueueSize {
  uint64_t amount = 0;
  bool inFrames = true;
};

constexpr Rate Mbps(uint64_t n) { return {n * 1'000'000}; }
constexpr Rate Gbps(uint64_t n) { return {n * 1'000'000'000}; }
constexpr Rate kFastestRate = Gbps(100'000);

// The parsers are exact: they use no floating point. They throw std::invalid_argument with the cause.
Duration ParseDuration(std::string_view text);
Rate ParseRate(std::string_view text);
Bytes ParseBytes(std::string_view text);
QueueSize ParseQueueSize(std::string_view text);

// The same for the files of other tools. A bare number is in `unit`, the unit may be in either case, and
// digits beyond the smallest step are rounded.
Duration ParseForeignDuration(std::string_view text, std::string_view unit);
Rate ParseForeignRate(std::string_view text, std::string_view unit);
Bytes ParseForeignBytes(std::string_view text, std::string_view unit);

// Each gives text that parses back to the same value.
std::string ToString(Duration time);
std::string ToString(Rate rate);
std::string ToString(Bytes size);
std::string ToString(QueueSize size);

/// Seconds as an exact decimal with no unit, for result files.
std::string SecondsText(Duration time);

}  // namespace weft
