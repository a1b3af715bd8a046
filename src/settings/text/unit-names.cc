#include "settings/text/unit-names.h"

#include <boost/algorithm/string/predicate.hpp>

#include <array>

#include "settings/text/words.h"

namespace weft {
namespace {

struct UnitPrefix {
  std::string_view symbol;
  std::string_view word;
};

/// Takes the first of `ends` that `word` has off it.
bool TakeEnding(std::string_view& word, std::initializer_list<std::string_view> ends) {
  for (const std::string_view end : ends) {
    if (word.size() < end.size() || !SameWord(word.substr(word.size() - end.size()), end)) continue;
    word.remove_suffix(end.size());
    return true;
  }
  return false;
}

std::string TimeUnitSpelt(std::string_view word) {
  static constexpr std::array<UnitPrefix, 5> kPrefixes{
      {{"", ""}, {"m", "milli"}, {"u", "micro"}, {"n", "nano"}, {"p", "pico"}}};
  if (IsOneOf(word, {"min", "mins", "minute", "minutes"})) return "min";
  if (IsOneOf(word, {"hr", "hrs", "hour", "hours"})) return "h";
  if (!TakeEnding(word, {"seconds", "second", "secs", "sec", "s"})) return "";
  if (word == "\u00b5" || word == "\u03bc") return "us";
  for (const UnitPrefix& prefix : kPrefixes) {
    if (IsOneOf(word, {prefix.symbol, prefix.word})) return std::string(prefix.symbol) + 's';
  }
  return "";
}

/// `letter` is what a lone "b" or "B" after the prefix stands for.
std::string DataUnitSpelt(std::string_view word, std::string_view letter) {
  static constexpr std::array<UnitPrefix, 8> kPrefixes{{{"", ""},
                                                        {"k", "kilo"},
                                                        {"M", "mega"},
                                                        {"G", "giga"},
                                                        {"T", "tera"},
                                                        {"Ki", "kibi"},
                                                        {"Mi", "mebi"},
                                                        {"Gi", "gibi"}}};
  std::string_view base = letter;
  if (TakeEnding(word, {"bytes", "byte", "octets", "octet"})) {
    base = "B";
  } else if (TakeEnding(word, {"bits", "bit"})) {
    base = "bit";
  } else if (!TakeEnding(word, {"b"})) {
    return "";
  }
  for (const UnitPrefix& prefix : kPrefixes) {
    if (IsOneOf(word, {prefix.symbol, prefix.word})) return std::string(prefix.symbol).append(base);
  }
  return "";
}

}  // namespace

std::string UnitSpelt(std::string_view text) {
  // Most words of a comment end here, for no unit begins as they do.
  if (text.empty() ||
      std::string_view("bghkmnopstuBGHKMNOPSTU\xc2\xce").find(text[0]) == std::string_view::npos)
    return "";
  std::string word;
  for (const char c : text) {
    if (c != ' ' && c != '_' && c != '-') word += c;
  }
  if (std::string time = TimeUnitSpelt(word); !time.empty()) return time;
  if (IsOneOf(word, {"packet", "packets", "pkt", "pkts", "segments"})) return "packets";
  // Letter case tells bits from bytes only where the text has both cases.
  std::string_view amount = word;
  if (TakeEnding(amount, {"/second", "/sec", "/s", "persecond", "persec", "pers", "ps"})) {
    const bool bytes = !amount.empty() && amount.back() == 'B' && word.back() >= 'a';
    const std::string unit = DataUnitSpelt(amount, bytes ? "B" : "bit");
    return unit.empty() ? "" : unit + "/s";
  }
  return DataUnitSpelt(word, word[0] < 'a' && word.back() == 'b' ? "b" : "B");
}

Measured MeasuredBy(std::string_view name) {
  const std::string lower = Lower(name);
  std::string_view word = lower;
  for (const std::string_view owner : {"flow", "link"}) {
    if (StartsWith(word, owner)) word.remove_prefix(owner.size());
  }
  if (StartsWith(word, "queue") || StartsWith(word, "buffer") || word == "ecnthreshold")
    return Measured::Queue;
  if (boost::ends_with(word, "size") || boost::ends_with(word, "sizes") || StartsWith(word, "sizeof") ||
      IsOneOf(word, {"length", "lengths", "payload", "volume", "bytes"}))
    return Measured::Size;
  if (IsOneOf(word, {"start", "starts", "starttime", "starttimes", "time", "times", "timestamp", "timestamps",
                     "arrival", "arrivals", "arrivaltime", "arrivaltimes"}))
    return Measured::Start;
  if (IsOneOf(word, {"delay", "delays", "latency", "latencies"})) return Measured::Delay;
  if (IsOneOf(word, {"rate", "rates", "datarate", "bandwidth", "bandwidths", "bw", "capacity", "capacities",
                     "speed", "speeds"}))
    return Measured::Rate;
  if (StartsWith(word, "cumulative") ||
      IsOneOf(word, {"cdf", "ecdf", "cum", "cumprob", "prob", "probability", "percent", "percentage",
                     "percentile", "quantile", "fraction", "share", "loss"}))
    return Measured::Share;
  return Measured::Nothing;
}

bool IsUnitOf(Measured measured, std::string_view unit) {
  if (unit.empty()) return false;
  if (boost::ends_with(unit, "/s")) return measured == Measured::Rate;
  if (!TimeUnitSpelt(unit).empty() || unit == "h")
    return measured == Measured::Start || measured == Measured::Delay;
  return measured == Measured::Size || measured == Measured::Queue;
}

}  // namespace weft
