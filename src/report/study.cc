#include "report/study.h"

#include <boost/algorithm/string/replace.hpp>

#include <algorithm>
#include <charconv>
#include <unordered_set>

#include "report/io/toml-text.h"

namespace weft {
namespace {

double PlainNumber(const std::string& text) {
  double number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(number))
    throw std::invalid_argument(text);
  return number;
}

double Frames(const std::string& text) {
  const QueueSize size = ParseQueueSize(text);
  if (!size.inFrames) throw std::invalid_argument(text);
  return static_cast<double>(size.amount);
}

/// A label may have braces too.
bool IsSweptTable(const std::string& value) {
  if (value.size() <= 2 || value.front() != '{') return false;
  try {
    return ParseToml("v = " + value, "").items.size() == 1 && value.back() == '}' &&
           value.find(" = ") != std::string::npos;
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace

std::string_view StudyRun::StatusName() const {
  constexpr std::array<std::string_view, 5> kNames{"complete", "interrupted", "failed", "outdated",
                                                   "missing"};
  return kNames[static_cast<size_t>(status)];
}

std::optional<size_t> Study::IndexOf(std::string_view key) const {
  const auto found = std::find(keys.begin(), keys.end(), key);
  return found == keys.end() ? std::nullopt : std::optional<size_t>(found - keys.begin());
}

std::vector<std::string> Study::ValuesOf(size_t key) const {
  std::vector<std::string> values;
  std::unordered_set<std::string_view> seen;
  for (const StudyRun& run : runs) {
    if (seen.insert(run.values[key]).second) values.push_back(run.values[key]);
  }
  return values;
}

std::string Study::ShortName(size_t key) const {
  const auto last = [](const std::string& dotted) { return dotted.substr(dotted.rfind('.') + 1); };
  const std::string name = last(keys[key]);
  const auto same = [&](const std::string& other) { return last(other) == name; };
  return std::count_if(keys.begin(), keys.end(), same) > 1 ? keys[key] : name;
}

std::optional<size_t> Study::ComparedKey() const {
  const std::optional<size_t> scheme = IndexOf(kSchemeKey);
  if (scheme && ValuesOf(*scheme).size() > 1) return scheme;
  for (size_t key = 0; key < keys.size(); ++key) {
    const std::vector<std::string> values = ValuesOf(key);
    if (keys[key] != "seed" && values.size() > 1 && !AsNumbers(values)) return key;
  }
  return scheme;
}

void Study::Check(const PlotSettings& plot) const {
  const auto find = [&](const Place& place, const std::string& key) {
    if (key == "seed") throw InputError(place, "a plot combines all the seeds, so it cannot use seed");
    if (!IndexOf(key)) throw InputError(place, Quoted(key) + " is not swept" + Suggest(key, keys));
    return *IndexOf(key);
  };
  if (plot.x) find(plot.origin.Of("x"), *plot.x);
  if (plot.by) find(plot.origin.Of("by"), *plot.by);
  if (plot.x && plot.x == plot.by) throw InputError(plot.origin.Of("by"), "x and by must differ");
  if (plot.kind == PlotSettings::Kind::Line && keys.size() == (IndexOf("seed") ? 1U : 0U))
    throw InputError(plot.origin.table, "a line plot needs a swept key other than seed");
  for (const Value& held : plot.where.value_or(KeyValues{}).members) {
    const std::vector<std::string> values = ValuesOf(find(held.place, held.key));
    if (held.key == plot.x || held.key == plot.by)
      throw InputError(held.place, held.key + " varies in this plot, so `where` cannot fix its value");
    const std::string value = LabelOf(held);
    if (std::count(values.begin(), values.end(), value) == 0) {
      throw InputError(held.place,
                       fmt::format("no run has {} = {}{}", held.key, Quoted(value), Suggest(value, values)));
    }
  }
}

std::string Shown(const std::string& value) {
  if (value.empty()) return "(left out)";
  if (!IsSweptTable(value)) return value;
  std::string text = value.substr(1, value.size() - 2);
  for (const auto& [from, to] : {std::pair("kind = ", ""), std::pair(" = ", "="), std::pair("\"", "")})
    boost::replace_all(text, from, to);
  return text;
}

std::optional<std::vector<double>> AsNumbers(const std::vector<std::string>& values) {
  using Reader = double (*)(const std::string&);
  constexpr std::array<Reader, 5> kReaders{
      PlainNumber, [](const std::string& text) { return ToSeconds(ParseDuration(text)); },
      [](const std::string& text) { return static_cast<double>(ParseRate(text).bitsPerSecond); },
      [](const std::string& text) { return static_cast<double>(ParseBytes(text).count); }, Frames};
  for (const Reader read : kReaders) {
    try {
      std::vector<double> numbers(values.size());
      std::transform(values.begin(), values.end(), numbers.begin(), read);
      return numbers;
    } catch (const std::invalid_argument&) {
      continue;
    }
  }
  return std::nullopt;
}

}  // namespace weft
