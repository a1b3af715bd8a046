#include "traffic/formats/size-file.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "settings/text/file-look.h"
#include "settings/text/words.h"
#include "traffic/flow.h"
#include "traffic/formats/size-table-reader.h"
#include "traffic/formats/table-doubts.h"

namespace weft {
namespace {

double BytesIn(std::string_view unit) {
  if (unit == "packets") return SizeUnit::kPacket.count;
  try {
    return static_cast<double>(ParseForeignBytes("8", unit).count) / 8;  // a bit is less than a byte
  } catch (const std::invalid_argument&) {
    throw std::invalid_argument(fmt::format("the unit {0} may mean bits or bytes; write {0}it or {1}B", unit,
                                            unit.substr(0, unit.size() - 1)));
  }
}

std::string RoundedSize(double bytes) {
  for (const auto& [unit, factor] : {std::pair("GB", 1e9), {"MB", 1e6}, {"kB", 1e3}}) {
    if (bytes >= factor) return fmt::format("{:.4g} {}", bytes / factor, unit);
  }
  return fmt::format("{:.4g} B", bytes);
}

/// Settles what the numbers of a table mean.
class SizeFileReader {
 public:
  using Interpolation = SizeDistribution::Interpolation;

  SizeFileReader(WrittenSizes written, const std::string& source, Warnings& warnings)
      : m_written(std::move(written)), m_source(source), m_warnings(warnings) {}

  SizeFile Read(std::optional<SizeUnit>& unit, std::optional<Interpolation> chosen, const Place& end) {
    std::vector<SizeDistribution::Point> points = m_written.points;
    if (points.back().bytes == 0) throw InputError(end, "every size is zero");
    if (unit) {
      TakeGivenUnit(*unit);
    } else {
      TakeOwnUnit();
      if (m_step >= 1) unit = SizeUnit{{static_cast<uint64_t>(m_step)}};
    }
    for (SizeDistribution::Point& point : points) point.bytes *= m_step;
    if (points.back().bytes > static_cast<double>(kLargestFlow.count))
      throw InputError(end, "the size is past the limit of " + ToString(kLargestFlow));
    if (points.front().probability > 0) points.insert(points.begin(), {points.front().bytes, 0});

    const SizeDistribution table(m_source, std::move(points));
    const Interpolation interpolation =
        m_written.mean ? HeedMean(table, chosen) : chosen.value_or(Interpolation::Linear);
    SizeDistribution sizes = table.Joined(interpolation);
    const size_t count = m_written.points.size();
    std::string summary = fmt::format("a size table with {} point{} in {}, mean {}", count,
                                      count == 1 ? "" : "s", m_unitName, RoundedSize(sizes.Mean()));
    if (!chosen && interpolation != Interpolation::Linear)
      summary +=
          fmt::format(", with interpolation {} to give the mean that it states", NameOf(interpolation));
    return {std::move(sizes), interpolation, std::move(summary)};
  }

 private:
  static std::string NameOf(Interpolation interpolation) {
    return Quoted(SizeDistribution::InterpolationNames()[static_cast<size_t>(interpolation)]);
  }

  void Warn(int line, std::string_view message) { m_warnings.push_back(Place{m_source, line}.Say(message)); }

  void TakeGivenUnit(SizeUnit given) {
    constexpr uint64_t kSmallestPacket = 64;
    constexpr uint64_t kLargestPacket = 9216;
    const uint64_t bytes = given.size.count;
    const std::string& own = m_written.unit;
    m_step = static_cast<double>(bytes);
    m_unitName = bytes == 1                         ? "bytes"
                 : bytes == SizeUnit::kPacket.count ? "packets"
                                                    : "units of " + ToString(given.size);
    // "Mb" leaves it to size_unit whether it is bits or bytes, and "packets" how large they are.
    if (own.empty() || own.back() == 'b') return;
    if (own == "packets" ? bytes >= kSmallestPacket && bytes <= kLargestPacket : BytesIn(own) == m_step) {
      if (own != "packets") m_unitName = UnitInWords(own);
      return;
    }
    Warn(m_written.unitLine,
         fmt::format("the file gives its sizes in {}, but they are read in {}, as size_unit says; remove "
                     "size_unit to use the file's unit",
                     UnitInWords(own), m_unitName));
  }

  void TakeOwnUnit() {
    const bool stated = !m_written.unit.empty();
    const std::string unit = stated ? m_written.unit : "B";
    m_step = Blaming({m_source, m_written.unitLine}, [&] { return BytesIn(unit); });
    m_unitName = UnitInWords(unit);
    const size_t before = m_warnings.size();
    if (!m_written.unknownHeading.empty()) {
      Warn(m_written.headerLine,
           fmt::format("the header {} is not understood, so the sizes are read in {}; name their column like "
                       "\"size (kB)\", or give size_unit",
                       Excerpt(m_written.unknownHeading), m_unitName));
    } else {
      WarnOfOtherUnit(m_written.notes, Measured::Size, unit, !stated, "give size_unit", m_source, m_warnings);
    }
    if (unit == "packets")
      WarnOfPacketSize(m_written.notes, "give the payload of a packet as size_unit", m_source, m_warnings);
    if (!stated && m_warnings.size() == before) WarnOfLooks();
  }

  /// For a table that states no unit.
  void WarnOfLooks() {
    constexpr double kHeaders = 40;
    constexpr double kLarge = 1e6;
    const std::vector<SizeDistribution::Point>& points = m_written.points;
    const auto smallest =
        std::find_if(points.begin(), points.end(), [](const auto& point) { return point.bytes > 0; });
    // As bytes, its small flows would be smaller than their headers, and none would be large.
    if (smallest->bytes < kHeaders && points.back().bytes < kLarge) {
      Warn(
          0,
          R"(the sizes are read as bytes, but look like packets; give size_unit = "packets" (1460 bytes) or "bytes")");
    }
    const double mostNodes = std::max(100.0, 2 * static_cast<double>(points.size()));
    if (m_written.allWhole && m_written.headerLine == 0 && !m_written.mean &&
        points.back().bytes <= mostNodes) {
      Warn(0,
           "the file is read as a size table, but could also be a list of links; if it is a size table, "
           "give it the header \"size cdf\"");
    }
  }

  Interpolation HeedMean(const SizeDistribution& table, std::optional<Interpolation> chosen) {
    // A mean is often worked out from a table with more digits than the file has.
    constexpr double kSame = 0.001;
    constexpr double kNear = 0.01;
    const WrittenSizes::Mean& mean = *m_written.mean;
    const double step = BytesInUnitOfMean(table);
    const double stated = mean.number * step;
    const auto gives = [&](Interpolation each, double share) {
      return std::abs(table.Joined(each).Mean() - stated) <= std::max(share * stated, mean.step * step / 2);
    };
    std::optional<Interpolation> fitting;
    for (const double share : {kSame, kNear}) {
      for (const Interpolation each :
           {Interpolation::Linear, Interpolation::StepUpper, Interpolation::StepLower}) {
        if (!fitting && gives(each, share)) fitting = each;
      }
    }
    const Interpolation used = chosen.value_or(fitting.value_or(Interpolation::Linear));
    if (used == fitting || gives(used, kSame)) return used;
    Warn(mean.line,
         fmt::format(
             "the file states a mean of {:.7g} bytes, but with interpolation {} its table gives {:.7g}; {}",
             stated, NameOf(used), table.Joined(used).Mean(),
             fitting ? fmt::format("interpolation = {} gives the stated mean", NameOf(*fitting))
                     : "no interpolation gives the stated mean, so check the table and its unit"));
    return used;
  }

  double BytesInUnitOfMean(const SizeDistribution& table) const {
    const WrittenSizes::Mean& mean = *m_written.mean;
    // A mean that is larger than any size of the table is in bytes, whatever the table is in.
    if (mean.unit.empty())
      return mean.number * m_step > table.Points().back().bytes ? std::min(m_step, 1.0) : m_step;
    if (mean.unit == "packets" && m_written.unit == "packets") return m_step;
    if (mean.unit.back() == 'b') return BytesIn(Lower(mean.unit));
    return BytesIn(mean.unit);
  }

  WrittenSizes m_written;
  const std::string& m_source;
  Warnings& m_warnings;
  double m_step = 1;  ///< bytes for each step of the column of sizes
  std::string m_unitName;
};

}  // namespace

SizeFile ParseSizeFile(std::string_view text, const std::string& source, std::optional<SizeUnit>& unit,
                       std::optional<SizeDistribution::Interpolation> interpolation, Warnings& warnings) {
  TextTable table(text, source);
  WrittenSizes written =
      ReadAs(FileRole::SizeTable, text, table.Where(), [&] { return ReadWrittenSizes(table, warnings); });
  return SizeFileReader(std::move(written), source, warnings).Read(unit, interpolation, table.Where());
}

}  // namespace weft
