#include "traffic/formats/table-doubts.h"

#include <fmt/format.h>

#include <algorithm>

#include "settings/text/words.h"
#include "traffic/formats/size-table.h"

namespace weft {

void WarnOfTitles(const std::vector<TableNote>& titles, const std::string& source, Warnings& warnings) {
  const auto unheeded = [](const TableNote& title) {
    for (const Measured measured : {Measured::Size, Measured::Start, Measured::Rate}) {
      if (UnitStatedIn({title}, measured).value_or(StatedUnit{}).clear) return false;
    }
    return !MeanStatedIn({title});
  };
  const auto first = std::find_if(titles.begin(), titles.end(), unheeded);
  if (first == titles.end()) return;
  const auto more = std::count_if(first + 1, titles.end(), unheeded);
  warnings.push_back(Place{source, first->line}.Say(
      fmt::format("{} is taken for a title and skipped{}; put # before a title to avoid this warning",
                  Excerpt(first->text), more == 0 ? "" : fmt::format(", with {} more", more))));
}

void WarnOfOtherUnit(const std::vector<TableNote>& notes, Measured measured, std::string_view used,
                     bool assumed, std::string_view remedy, const std::string& source, Warnings& warnings) {
  std::optional<StatedUnit> stated = UnitStatedIn(notes, measured);
  if (const std::optional<TableNote> binary = BinaryUnitsStatedIn(notes);
      binary && IsOneOf(used, {"kB", "MB", "GB"}))
    stated = {"", *binary, true};
  if (!stated || stated->unit == used || (!stated->clear && !assumed)) return;
  const char* column = measured == Measured::Size   ? "sizes"
                       : measured == Measured::Rate ? "rates"
                                                    : "start times";
  warnings.push_back(Place{source, stated->note.line}.Say(
      fmt::format("{} {} another unit, but the {} are read in {}; {}", Excerpt(stated->note.text),
                  stated->clear ? "states" : "may state", column, UnitInWords(used), remedy)));
}

void WarnOfPacketSize(const std::vector<TableNote>& notes, std::string_view remedy, const std::string& source,
                      Warnings& warnings) {
  const std::optional<StatedSize> packet = PacketSizeStatedIn(notes);
  if (!packet || AsWhole(packet->number) == SizeUnit::kPacket.count) return;
  warnings.push_back(Place{source, packet->note.line}.Say(
      fmt::format("the file mentions packets of {} bytes, but a packet is read as {} bytes; {}",
                  packet->number, SizeUnit::kPacket.count, remedy)));
}

std::string UnitInWords(std::string_view unit) {
  if (unit == "B") return "bytes";
  if (unit == "bit") return "bits";
  return std::string(unit == "s" ? "seconds" : unit);
}

}  // namespace weft
