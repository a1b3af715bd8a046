// Tells the formats of flow lists apart, and reads the two that are columns of numbers.

#include "traffic/formats/flow-list.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "settings/text/file-look.h"
#include "settings/text/words.h"
#include "traffic/formats/flow-list-reader.h"

namespace weft {
namespace {

bool BeginsWithNumbers(const TextTable::Row& words, size_t count) {
  return words.size() >= count &&
         std::all_of(words.begin(), words.begin() + static_cast<ptrdiff_t>(count),
                     [](std::string_view word) { return !word.empty() && IsDigit(word[0]); });
}

bool IsHpccHeader(TextTable& table) { return table.Words().size() == 1 && AsWhole(table.Words()[0]); }

/// The note that ends HPCC's samples.
bool IsHpccNote(const TextTable& table) { return StartsWith(table.Line(), "First line"); }

/// At the first row after those that the first line declares.
void WarnOfHpccRest(FlowListReader& reader, uint64_t declared) {
  TextTable& table = reader.Table();
  if (BeginsWithNumbers(table.Words(), 5)) {
    return reader.Warn(
        fmt::format("the first line declares {} flows, but more follow; as in HPCC, those from "
                    "here on are left out",
                    declared));
  }
  if (declared == 0)
    throw std::invalid_argument("expected nothing after HPCC's count of 0 flows, found " +
                                Excerpt(Trim(table.Line())));
  reader.Warn(Excerpt(Trim(table.Line())) + " is not a flow, so the file is skipped from here on");
}

/// "src dst priority port bytes seconds". Some of HPCC's descendants leave out the port.
void ReadHpccFlows(FlowListReader& reader) {
  TextTable& table = reader.Table();
  const uint64_t declared = table.Whole(table.Words()[0]);
  reader.Begin("an HPCC flow list");
  reader.CheckFixedUnits("s");
  reader.Expect(declared);
  size_t columns = 0;
  uint64_t listed = 0;
  while (table.Next() && !IsHpccNote(table)) {
    if (listed >= declared) return WarnOfHpccRest(reader, declared);
    const TextTable::Row& words = table.Words();
    if (listed++ == 0) columns = words.size();
    if (words.size() != columns || columns < 5 || columns > 6) {
      throw std::invalid_argument(
          "expected HPCC's source, destination, priority, port, bytes and seconds, found " +
          Excerpt(Trim(table.Line())));
    }
    // The simulator from which HPCC's grew has packets, a start and a stop in the last three columns.
    if (listed == 1 && columns == 6 && !AsWhole(words[4]) && AsReal(words[4]) &&
        AsReal(words[4]) <= AsReal(words[5])) {
      reader.Warn(
          fmt::format("{} is read as HPCC's size in bytes, but looks like a time; for other columns, use a "
                      "table with a header such as src,dst,size_bytes,start_s",
                      Excerpt(words[4])));
    }
    FlowList::Variant variant;
    variant.priority = std::min(table.Whole(words[2]), FlowList::kForeignPriority);
    if (columns == 6) variant.port = reader.Port(words[3]);
    reader.Add({ParseForeignDuration(table.Plain(words.back()), "s"), reader.Size(words[columns - 2], ""),
                reader.NumberedHost(table.Whole(words[0])), reader.NumberedHost(table.Whole(words[1]))},
               variant);
  }
  if (listed == 0 && declared > 0)
    throw std::invalid_argument(
        fmt::format("{} is read as HPCC's count of flows, but no flow follows", declared));
  if (listed < declared)
    reader.Warn(fmt::format("the first line declares {} flows, but only {} follow", declared, listed));
}

/// A first row with a slip in its id must be refused, not skipped as a title.
bool IsBasicSimRow(TextTable& table) {
  const TextTable::Row& words = table.Words();
  return BeginsWithNumbers(words, 3) ||
         (words.size() > 4 && BeginsWithNumbers({words.begin() + 1, words.begin() + 5}, 4));
}

/// "id,from,to,bytes,nanoseconds,parameters,metadata".
void ReadBasicSimFlows(FlowListReader& reader) {
  TextTable& table = reader.Table();
  reader.Begin("a basic-sim flow list");
  reader.CheckFixedUnits("ns");
  reader.Expect(table.CountRest() + 1);
  // Five numbers alone could be many things. basic-sim's own rows have seven cells.
  if (std::count(table.Line().begin(), table.Line().end(), ',') < 6) {
    reader.Warn(
        "the file has no header, so its columns are read as basic-sim's id, from, to, bytes and "
        "nanoseconds; if they are something else, add a header such as id,src,dst,size_bytes,start_s");
  }
  bool warned = false;
  do {
    const TextTable::Row& words = table.Words();
    const size_t id = reader.List().flows.size();
    if (words.size() < 5) {
      throw std::invalid_argument("expected basic-sim's id, from, to, bytes and nanoseconds, found " +
                                  Excerpt(Trim(table.Line())));
    }
    if (table.Whole(words[0]) != id) {
      throw std::invalid_argument(fmt::format(
          "expected the id {}, as in a basic-sim schedule; HPCC's list begins with a count of flows, and "
          "any other table with a header such as src,dst,size_bytes,start_s",
          id));
    }
    if (BeginsWithNumbers(words, 6)) {
      throw std::invalid_argument(
          "a sixth number is the duration of a UDP burst, and Weft does not read basic-sim's "
          "udp_burst_schedule; give each burst a [[traffic]] block");
    }
    if (words.size() > 5 && !words[5].empty() && !std::exchange(warned, true))
      reader.Warn("basic-sim's additional parameters are not used");
    reader.Add({ParseForeignDuration(table.Plain(words[4]), "ns"), reader.Size(words[3], ""),
                reader.NumberedHost(table.Whole(words[1])), reader.NumberedHost(table.Whole(words[2]))});
  } while (table.Next());
}

using Read = void (*)(FlowListReader&);

/// Leaves the table at the first row of the format.
Read Recognise(TextTable& table) {
  // A header comes first, for a title above it may be a number.
  // A whole row of numbers is never a title.
  const auto headedBy = [&](bool (*isHeader)(TextTable&)) {
    if (table.SkipTitles([&] { return isHeader(table) || BeginsWithNumbers(table.Words(), 5); }) &&
        isHeader(table))
      return true;
    table.Rewind();
    return false;
  };
  if (headedBy(IsCsvHeader)) return ReadCsvFlows;
  if (headedBy(IsHtsimHeader)) return ReadHtsimFlows;
  if (table.Next() && table.BackToComment() && IsCsvHeader(table)) return ReadCsvFlows;
  table.Rewind();
  if (table.SkipTitles([&] { return IsHpccHeader(table) || IsBasicSimRow(table); }))
    return IsHpccHeader(table) ? ReadHpccFlows : ReadBasicSimFlows;
  if (!table.Next()) throw std::invalid_argument("the file is empty");
  throw std::invalid_argument(
      "this is not a flow list of HPCC, htsim or basic-sim, and no header names columns such as "
      "src,dst,size_bytes,start_s");
}

}  // namespace

FlowList ParseFlowList(std::string_view text, const std::string& source, const HostDirectory& hosts,
                       std::string_view timeUnit, uint64_t room, Warnings& warnings) {
  TextTable table(text, source);
  FlowListReader reader(table, hosts, timeUnit, room, warnings);
  ReadAs(FileRole::FlowList, text, table.Where(), [&] {
    Recognise(table)(reader);
    reader.Finish();
  });
  return std::move(reader.List());
}

}  // namespace weft
