#include "traffic/size-table.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "settings/text-table.h"
#include "settings/words.h"
#include "traffic/flow.h"

namespace weft {
namespace {

using Point = SizeDistribution::Point;

/// Tables that were printed with few digits end a little off the whole.
bool IsNear(double value, double whole) { return std::abs(value - whole) <= whole / 1000; }

bool IsPercentSign(std::string_view word) { return word == "%"; }

/// A row with a slip in it must be refused, not passed over as a title.
bool IsData(const TextTable::Row& words) {
  return words.size() > 1 && std::all_of(words.begin(), words.end(), [](std::string_view word) {
           return IsPercentSign(word) ||
                  (word.find_first_of("0123456789") < 3 && std::isalpha(word[0] & 0x7f) == 0);
         });
}

SizeUnit UnitNamed(std::string_view name) {
  if (IsOneOf(name, {"packet", "packets"})) return {SizeUnit::kPacket};
  if (IsOneOf(name, {"byte", "bytes"})) return {};
  return {ParseForeignBytes("1", name)};
}

class SizeTableReader {
 public:
  SizeTableReader(std::string_view text, const std::string& source) : m_table(text, source) {}

  const Place& Where() const { return m_table.Where(); }
  const std::optional<SizeUnit>& HeadedUnit() const { return m_unit; }

  /// Sizes as written, and probabilities up to 1.
  std::vector<Point> Read() {
    const auto found = [&] {
      if (IsData(m_table.Words())) return true;
      ReadHeader();
      return false;
    };
    if (!m_table.SkipTitles(found))
      throw std::invalid_argument("expected rows of a size and a cumulative probability");
    do {
      ReadRow();
    } while (m_table.Next());
    CheckCumulative();
    const double whole = m_points.back().probability;
    for (Point& point : m_points) point.probability /= whole;
    return std::move(m_points);
  }

 private:
  /// Any row above the numbers may be the header, a title, or the mean.
  void ReadHeader() {
    const TextTable::Row& cells = m_table.Cells();
    if (cells.size() < 2 || cells.size() > 4) return;
    const auto isSize = [](std::string_view cell) {
      return Heading(cell).Is(
          {"size", "flowsize", "messagesize", "msgsize", "bytes", "packets", "pkts", "length"});
    };
    const auto size = std::find_if(cells.begin(), cells.end(), isSize);
    if (size == cells.end()) return;
    m_sizeLast = cells.size() == 2 && size != cells.begin() &&
                 Heading(cells[0]).Is({"cdf", "p", "prob", "probability", "percent", "percentile"});
    // With spaces between the columns, "size (kB)" is two cells.
    const bool apart = size + 1 != cells.end() && size[1].find_first_of("([") == 0;
    const Heading heading(std::string(*size).append(apart ? size[1] : ""));
    if (!heading.Unit().empty()) m_unit = UnitNamed(heading.Unit());
  }

  void ReadRow() {
    TextTable::Row words = m_table.Words();
    if (IsPercentSign(words.back())) {
      m_percentSigns = true;
      words.pop_back();
    }
    if (m_points.empty()) m_columns = words.size();
    if (words.size() < 2 || words.size() > 3) {
      throw std::invalid_argument(fmt::format("expected a size and a cumulative probability, found {}",
                                              Excerpt(Trim(m_table.Line()))));
    }
    if (words.size() != m_columns) {
      throw std::invalid_argument(fmt::format(
          "the row has {} columns but the first has {}; a comma cannot both part columns and mark "
          "decimals, nor can a space mark thousands",
          words.size(), m_columns));
    }
    if (m_sizeLast) std::swap(words.front(), words.back());
    std::string_view probability = words.back();
    if (!probability.empty() && probability.back() == '%') {
      m_percentSigns = true;
      probability = Trim(probability.substr(0, probability.size() - 1));
    }
    if (m_columns == 3) m_table.Real(words[1]);
    const Point point{m_table.Real(words.front()), m_table.Real(probability)};
    if (point.bytes < 0 || point.probability < 0)
      throw std::invalid_argument("the row has a negative number");
    if (!m_points.empty() && point.bytes < m_points.back().bytes) {
      throw std::invalid_argument(
          fmt::format("the size falls from {} to {}; a cumulative table is in order of size",
                      m_points.back().bytes, point.bytes));
    }
    if (!m_points.empty() && point.probability < m_points.back().probability) {
      throw std::invalid_argument(fmt::format(
          "the table is not cumulative: the probability falls from {} to {}; each must be the share "
          "of flows up to its size",
          m_points.back().probability, point.probability));
    }
    m_points.push_back(point);
  }

  void CheckCumulative() const {
    const Point& last = m_points.back();
    if (IsNear(last.probability, 100) || (IsNear(last.probability, 1) && !m_percentSigns)) return;
    throw std::invalid_argument(fmt::format(
        "the table is not cumulative, or is cut short: the last probability is {}{}, not 1 or 100%{}",
        last.probability, m_percentSigns ? "%" : "",
        IsNear(last.bytes, 1) || IsNear(last.bytes, 100) ? "; the size goes first" : ""));
  }

  TextTable m_table;
  std::vector<Point> m_points;
  size_t m_columns = 0;
  bool m_sizeLast = false;
  bool m_percentSigns = false;
  std::optional<SizeUnit> m_unit;
};

/// As bytes, its small flows would be smaller than their headers, and none would be large.
bool LooksLikePackets(const std::vector<Point>& points) {
  constexpr double kHeaders = 40;
  constexpr double kLarge = 1e6;
  const auto smallest =
      std::find_if(points.begin(), points.end(), [](const Point& p) { return p.bytes > 0; });
  return smallest->bytes < kHeaders && points.back().bytes < kLarge;
}

}  // namespace

SizeUnit Codec<SizeUnit>::Read(const Value& value) {
  const bool word =
      value.kind == Value::Kind::Text && value.text.find_first_of("0123456789") == std::string::npos;
  if (word && IsOneOf(value.text, {"byte", "bytes", "packet", "packets", "B", "kB", "MB", "KiB", "MiB"}))
    return UnitNamed(value.text);
  if (word)
    throw std::invalid_argument(Quoted(value.text) + " is not known" +
                                Suggest(value.text, {"bytes", "packets"}));
  const Bytes size = Codec<Bytes>::Read(value);
  if (size.count == 0) throw std::invalid_argument("the unit must be above zero");
  return {size};
}

std::string Codec<SizeUnit>::Write(const SizeUnit& value) { return Codec<Bytes>::Write(value.size); }

SizeSource Codec<SizeSource>::Read(const Value& value) {
  const std::string name = Codec<std::string>::Read(value);
  const std::vector<std::string>& names = SizeDistribution::BuiltInNames();
  if (std::count(names.begin(), names.end(), name) > 0) return {name, std::nullopt};
  InputFile file(value);
  std::error_code unknown;
  if (name.find_first_of("./") == std::string::npos && !std::filesystem::exists(file.Path(), unknown))
    throw std::invalid_argument(Quoted(name) + " is neither a distribution nor a file" +
                                Suggest(name, names));
  return {"", file};
}

std::string Codec<SizeSource>::Write(const SizeSource& value) {
  return Quoted(value.file ? value.file->Citation() : value.builtIn);
}

SizeDistribution ParseSizeTable(std::string_view text, const std::string& source,
                                std::optional<SizeUnit>& unit, Warnings& warnings) {
  SizeTableReader reader(text, source);
  std::vector<Point> points = Blaming(reader.Where(), [&] { return reader.Read(); });
  if (points.back().bytes == 0) throw InputError(reader.Where(), "every size is zero");
  if (!unit) unit = reader.HeadedUnit();
  if (!unit && LooksLikePackets(points)) {
    warnings.push_back(Place{source}.Say(
        R"(the sizes are read as bytes, but look like packets; give size_unit = "packets" (1460 bytes) or "bytes")"));
  }
  if (!unit) unit.emplace();
  for (Point& point : points) point.bytes *= static_cast<double>(unit->size.count);
  if (points.back().bytes > static_cast<double>(kLargestFlow.count))
    throw InputError(reader.Where(), "the size is past the limit of " + ToString(kLargestFlow));
  if (points.front().probability > 0) points.insert(points.begin(), {points.front().bytes, 0});
  return {source, std::move(points)};
}

}  // namespace weft
