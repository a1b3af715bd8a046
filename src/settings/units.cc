#include "settings/units.h"

#include <boost/algorithm/string/predicate.hpp>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <vector>

#include "settings/error.h"
#include "settings/text/unit-names.h"
#include "settings/text/words.h"

namespace weft {
namespace {

__extension__ using Wide = unsigned __int128;

struct Unit {
  std::string_view name;
  uint64_t factor;
};

struct Dimension {
  std::string_view example;
  std::string_view smallest;
  std::vector<Unit> units;    ///< decimal units for printing, smallest first
  std::vector<Unit> aliases;  ///< also accepted
};

constexpr uint64_t kKilo = 1000;
constexpr uint64_t kMega = kKilo * kKilo;
constexpr uint64_t kGiga = kMega * kKilo;
constexpr uint64_t kTera = kGiga * kKilo;

const Dimension& Times() {
  static const Dimension times{
      "\"10ms\"",
      "picoseconds",
      {{"ps", 1}, {"ns", kKilo}, {"us", kMega}, {"ms", kGiga}, {"s", kTera}},
      {{"\u00b5s", kMega}, {"\u03bcs", kMega}, {"min", 60 * kTera}, {"h", 3600 * kTera}}};
  return times;
}

const Dimension& Rates() {
  static const Dimension rates{
      "\"10Gbps\"",
      "bits per second",
      {{"bps", 1}, {"kbps", kKilo}, {"Mbps", kMega}, {"Gbps", kGiga}, {"Tbps", kTera}},
      {{"Kbps", kKilo},
       {"b/s", 1},
       {"kb/s", kKilo},
       {"Mb/s", kMega},
       {"Gb/s", kGiga},
       {"Tb/s", kTera},
       {"kbit/s", kKilo},
       {"Mbit/s", kMega},
       {"Gbit/s", kGiga}}};
  return rates;
}

const Dimension& Sizes() {
  static const Dimension sizes{
      "\"2MB\"",
      "bytes",
      {{"B", 1}, {"kB", kKilo}, {"MB", kMega}, {"GB", kGiga}, {"TB", kTera}},
      {{"", 1}, {"KB", kKilo}, {"KiB", 1 << 10}, {"MiB", 1 << 20}, {"GiB", 1 << 30}}};
  return sizes;
}

const Dimension& FrameCounts() {
  static const Dimension frames{"\"100p\"", "frames", {{"p", 1}}, {}};
  return frames;
}

[[noreturn]] void Refuse(std::string_view text, std::string_view cause) {
  throw std::invalid_argument(fmt::format("{} {}", Excerpt(text), cause));
}

/// A number as digits times a power of ten, and the text that follows it.
struct Decimal {
  Wide digits = 0;
  int exponent = 0;
  std::string_view rest;
};

Decimal ReadDecimal(std::string_view text, const Dimension& dimension, bool exact = true) {
  constexpr uint64_t kMostDigits = std::numeric_limits<uint64_t>::max();
  const auto digitAt = [&](size_t i) { return i < text.size() && text[i] >= '0' && text[i] <= '9'; };
  if (!text.empty() && text[0] == '-') Refuse(text, "is negative");
  if (!digitAt(0) && !(digitAt(1) && text[0] == '.')) {
    Refuse(text, fmt::format("is not a number with a unit, such as {}", dimension.example));
  }
  Decimal number;
  size_t i = 0;
  for (bool fraction = false; digitAt(i) || (!fraction && digitAt(i + 1) && text[i] == '.'); ++i) {
    if (text[i] == '.') {
      fraction = true;
      continue;
    }
    if (!exact && fraction && (number.digits > kMostDigits / 100 || number.exponent < -1000)) continue;
    number.digits = number.digits * 10 + static_cast<unsigned>(text[i] - '0');
    if (number.digits > kMostDigits) Refuse(text, "has too many digits");
    if (fraction) --number.exponent;
  }
  if (i + 1 < text.size() && (text[i] == 'e' || text[i] == 'E')) {
    const bool negative = text[i + 1] == '-';
    size_t j = negative || text[i + 1] == '+' ? i + 2 : i + 1;
    int power = 0;
    for (; digitAt(j); i = ++j) power = std::min(power * 10 + (text[j] - '0'), 1000);
    number.exponent += negative ? -power : power;
  }
  number.rest = Trim(text.substr(i));
  return number;
}

/// 0 if no unit matches.
template <class Matches>
uint64_t FindFactor(const Dimension& dimension, Matches matches) {
  for (const auto* list : {&dimension.units, &dimension.aliases}) {
    for (const Unit& unit : *list) {
      if (matches(unit.name)) return unit.factor;
    }
  }
  return 0;
}

uint64_t FactorOf(std::string_view text, std::string_view name, const Dimension& dimension) {
  if (const uint64_t factor = FindFactor(dimension, [&](std::string_view unit) { return unit == name; }))
    return factor;
  if (name.empty()) Refuse(text, fmt::format("has no unit; write it like {}", dimension.example));
  if (name[0] == ',') Refuse(text, "has a comma; write decimals with a point, and no separators");
  // To suggest the nearest name would hide a factor of 8.
  if (const size_t letter = name.find_first_of("bB"); letter != std::string_view::npos) {
    const bool inBits = name[letter] == 'b';
    const std::string other = std::string(name).replace(letter, 1, inBits ? "B" : "b");
    if (FindFactor(dimension, [&](std::string_view unit) { return unit == other; }) != 0) {
      Refuse(text, fmt::format("counts {}; {} the number by 8, and write {}", inBits ? "bits" : "bytes",
                               inBits ? "divide" : "multiply", other));
    }
  }
  std::vector<std::string> names;
  for (const auto* list : {&dimension.units, &dimension.aliases}) {
    for (const Unit& unit : *list) {
      if (!unit.name.empty()) names.emplace_back(unit.name);
    }
  }
  Refuse(text, fmt::format("has the unknown unit {}{}", Excerpt(name), Suggest(name, names)));
}

/// The factor in eighths, since a size may be in bits.
Wide ForeignEighthsOf(std::string_view text, std::string_view written, const Dimension& dimension) {
  const auto find = [](const Dimension& among, std::string_view name) {
    return Wide{FindFactor(among, [&](std::string_view unit) { return SameWord(unit, name); })};
  };
  const std::string spelt = UnitSpelt(written);
  const std::string_view name = spelt.empty() ? written : spelt;
  Wide eighths = 8 * find(dimension, name);
  if (&dimension == &Sizes() && boost::ends_with(spelt, "b")) {
    Refuse(text, fmt::format("is in {0}, which may mean bits or bytes; write {0}it or {1}B", name,
                             name.substr(0, name.size() - 1)));
  }
  if (&dimension == &Sizes() && boost::ends_with(spelt, "bit"))
    eighths = find(Sizes(), name.substr(0, name.size() - 2));
  if (&dimension == &Rates() && boost::ends_with(spelt, "/s")) {
    const bool bits = boost::ends_with(spelt, "bit/s");
    eighths = (bits ? 8 : 64) * find(Sizes(), name.substr(0, name.size() - (bits ? 4 : 2)));
  }
  return eighths > 0 ? eighths : 8 * Wide{FactorOf(text, written, dimension)};
}

uint64_t ScaleUp(std::string_view text, Wide value, int exponent) {
  constexpr Wide kMost = std::numeric_limits<int64_t>::max();
  for (; exponent > 0 && value <= kMost; --exponent) value *= 10;
  if (value > kMost) Refuse(text, "is too large");
  return static_cast<uint64_t>(value);
}

uint64_t Parse(std::string_view text, const Dimension& dimension) {
  Decimal number = ReadDecimal(Trim(text), dimension);
  Wide value = number.digits * FactorOf(text, number.rest, dimension);
  for (; number.exponent < 0; ++number.exponent, value /= 10) {
    if (value % 10 != 0) Refuse(text, fmt::format("is not a whole number of {}", dimension.smallest));
  }
  return ScaleUp(text, value, number.exponent);
}

uint64_t ParseForeign(std::string_view text, std::string_view unit, const Dimension& dimension) {
  constexpr int kWidest = 36;  // decimal digits of a Wide, less one for the eighths
  const Decimal number = ReadDecimal(Trim(text), dimension, false);
  Wide value = number.digits * ForeignEighthsOf(text, number.rest.empty() ? unit : number.rest, dimension);
  if (number.exponent < -kWidest) return 0;
  // A thousand eighths are whole, so scaling by up to that much first loses nothing.
  const int early = std::clamp(number.exponent, 0, 3);
  for (int i = 0; i < early && value >> 100 == 0; ++i) value *= 10;
  Wide divisor = 8;
  for (int i = number.exponent; i < 0; ++i) divisor *= 10;
  return ScaleUp(text, (value + divisor / 2) / divisor, number.exponent - early);
}

/// value / factor, exactly, where the factor is a power of ten up to 10^12.
std::string Quotient(uint64_t value, uint64_t factor) {
  if (value % factor == 0) return fmt::to_string(value / factor);
  std::string text = fmt::format("{}.{:012}", value / factor, value % factor * (kTera / factor));
  text.erase(text.find_last_not_of('0') + 1);
  return text;
}

std::string Format(uint64_t value, const Dimension& dimension) {
  Unit best = dimension.units.front();
  for (const Unit& unit : dimension.units) {
    if (value >= unit.factor) best = unit;
  }
  return Quotient(value, best.factor).append(best.name);
}

}  // namespace

Duration FromSeconds(double seconds) {
  return seconds < ToSeconds(kLongestTime) ? Duration(std::llround(seconds * 1e12)) : kLongestTime;
}

Duration Rate::TimeFor(uint64_t bytes) const {
  const Wide picoseconds = (Wide{bytes} * 8 * kTera + bitsPerSecond / 2) / bitsPerSecond;
  return Duration(static_cast<int64_t>(std::min(picoseconds, static_cast<Wide>(kLongestTime.count()))));
}

Duration ParseDuration(std::string_view text) { return Duration(static_cast<int64_t>(Parse(text, Times()))); }

Rate ParseRate(std::string_view text) { return {Parse(text, Rates())}; }

Bytes ParseBytes(std::string_view text) { return {Parse(text, Sizes())}; }

QueueSize ParseQueueSize(std::string_view text) {
  const std::string_view unit = ReadDecimal(Trim(text), FrameCounts()).rest;
  const bool inFrames = !unit.empty() && (unit[0] == 'p' || unit[0] == 'P');
  return {Parse(text, inFrames ? FrameCounts() : Sizes()), inFrames};
}

Duration ParseForeignDuration(std::string_view text, std::string_view unit) {
  const Duration time(static_cast<int64_t>(ParseForeign(text, unit, Times())));
  if (time > kLongestTime) Refuse(text, "is past the limit of 30 days");
  return time;
}

Rate ParseForeignRate(std::string_view text, std::string_view unit) {
  const Rate rate{ParseForeign(text, unit, Rates())};
  if (rate.bitsPerSecond == 0) Refuse(text, "is not a rate above zero");
  if (kFastestRate < rate) Refuse(text, "is past the limit of 100Tbps");
  return rate;
}

Bytes ParseForeignBytes(std::string_view text, std::string_view unit) {
  return {ParseForeign(text, unit, Sizes())};
}

std::string ToString(Duration time) {
  return time == 0s ? "0s" : Format(static_cast<uint64_t>(time.count()), Times());
}

std::string ToString(Rate rate) { return Format(rate.bitsPerSecond, Rates()); }

std::string ToString(Bytes size) {
  if (size.count % 1000 != 0) {
    if (size.count % (1 << 30) == 0) return fmt::format("{}GiB", size.count >> 30);
    if (size.count % (1 << 20) == 0) return fmt::format("{}MiB", size.count >> 20);
    if (size.count % (1 << 10) == 0) return fmt::format("{}KiB", size.count >> 10);
    return fmt::format("{}B", size.count);
  }
  return Format(size.count, Sizes());
}

std::string ToString(QueueSize size) {
  return size.inFrames ? Format(size.amount, FrameCounts()) : ToString(Bytes{size.amount});
}

std::string SecondsText(Duration time) { return Quotient(static_cast<uint64_t>(time.count()), kTera); }

}  // namespace weft
