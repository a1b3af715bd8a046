#include "traffic/formats/size-table.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "settings/text/text-table.h"
#include "settings/text/words.h"
#include "traffic/flow.h"

namespace weft {
namespace {

using Point = SizeDistribution::Point;

/// Tables that were printed with few digits end a little off the whole.
bool IsNear(double value, double whole) { return std::abs(value - whole) <= whole / 1000; }

bool IsNumeric(std::string_view word) {
  return !word.empty() && (IsDigit(word[0]) || (word.size() > 1 && word[0] < '0' && IsDigit(word[1])));
}

/// A first row with a slip in it must be refused, not passed over as a title. So either cell will do.
bool IsData(const TextTable::Row& words) {
  if (words.size() < 2) return false;
  const auto isShare = [](std::string_view word) { return StartsWith(word, "0.") || StartsWith(word, "0,"); };
  if (words.size() > 3) return IsNumeric(words[0]) && IsNumeric(words[1]);
  return IsNumeric(words[0]) || isShare(words.back());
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
    std::optional<std::pair<double, Place>> mean;
    const auto found = [&] {
      const TextTable::Row& words = m_table.Words();
      if (IsData(words) ||
          (m_named && (IsNumeric(m_table.Cell(m_named->size)) || IsNumeric(m_table.Cell(m_named->share)))))
        return true;
      if (const auto lone = words.size() == 1 ? AsReal(words[0]) : std::nullopt) mean.emplace(*lone, Where());
      ReadHeader();
      return false;
    };
    if (!m_table.SkipTitles(found))
      throw std::invalid_argument("expected rows of a size and a cumulative probability");
    do {
      ReadRow();
    } while (m_table.Next());
    if (mean && mean->first < m_points.front().bytes)
      throw InputError(mean->second,
                       "the number is too small to be the mean, and has no probability beside it");
    CheckCumulative();
    const double whole = m_points.back().probability;
    for (Point& point : m_points) point.probability /= whole;
    return std::move(m_points);
  }

 private:
  struct Columns {
    size_t size;
    size_t share;
  };

  /// Any row above the numbers may be the header, a title, or the mean.
  void ReadHeader() {
    std::optional<size_t> size;
    std::optional<size_t> share;
    const TextTable::Row& cells = m_table.Cells();
    std::string unit;
    size_t column = 0;
    for (size_t i = 0; i < cells.size(); ++i, ++column) {
      // With spaces between the columns, "size (kB)" is two cells.
      std::string text(cells[i]);
      if (m_table.Cell(i + 1).find_first_of("([") == 0) text += cells[++i];
      const Heading heading(text.substr(0, text.find('%')));
      if (heading.Is({"size", "flowsize", "messagesize", "msgsize", "bytes", "packets", "pkts", "length"})) {
        size = column;
        if (!heading.Unit().empty()) unit = heading.Unit();
      }
      if (heading.Is({"cdf", "cumulative", "cumulativeprobability"}) ||
          (!share && heading.Is({"p", "prob", "probability", "percent", "percentile"})))
        share = column;
    }
    m_named.reset();
    // Between spaces, the words of a longer row need not be columns.
    if (size && share && (column == 2 || !m_table.IsSpaced())) m_named = {*size, *share};
    m_width = column;
    if (!unit.empty() && (share || column <= 3)) m_unit = UnitNamed(unit);
  }

  /// The size and the probability.
  std::pair<std::string_view, std::string_view> CellsOfRow() {
    TextTable::Row words = m_named && m_width > 2 ? m_table.Cells() : m_table.Words();
    if (words.size() > 1 && words.back() == "%") {
      m_percentSigns = true;
      words.pop_back();
    }
    if (m_named && words.size() <= m_width && words.size() > std::max(m_named->size, m_named->share))
      return {words[m_named->size], words[m_named->share]};
    if (m_named || words.size() < 2 || words.size() > 3) {
      throw std::invalid_argument(fmt::format("expected a size and a cumulative probability, found {}",
                                              Excerpt(Trim(m_table.Line()))));
    }
    if (m_points.empty()) m_width = words.size();
    if (words.size() != m_width) {
      throw std::invalid_argument(fmt::format(
          "the row has {} columns but the first has {}; a comma cannot both part columns and mark "
          "decimals, nor can a space mark thousands",
          words.size(), m_width));
    }
    if (words.size() == 3) m_table.Real(words[1]);
    return {words.front(), words.back()};
  }

  void ReadRow() {
    auto [size, probability] = CellsOfRow();
    if (!probability.empty() && probability.back() == '%') {
      m_percentSigns = true;
      probability = Trim(probability.substr(0, probability.size() - 1));
    }
    const Point point{m_table.Real(size), m_table.Real(probability)};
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
  std::optional<Columns> m_named;
  size_t m_width = 0;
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
