#include "traffic/formats/flow-list-reader.h"

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "settings/text/words.h"
#include "traffic/formats/table-doubts.h"

namespace weft {

void FlowListReader::Begin(std::string_view format) {
  m_list.format = format;
  m_notes = m_table.Notes();
  const std::vector<TableNote> titles = m_table.Titles();
  m_titled = !titles.empty();
  WarnOfTitles(titles, m_table.Where().source, m_warnings);
  if (const std::optional<StatedUnit> stated = UnitStatedIn(m_notes, Measured::Start);
      stated && stated->clear)
    m_notedTimeUnit = stated->unit;
}

void FlowListReader::CheckUnit(Measured measured, std::string_view used, std::string_view remedy) {
  // Only sizes have a unit that is assumed with no warning of its own.
  WarnOfOtherUnit(m_notes, measured, used.empty() ? "B" : used, used.empty(), remedy, m_table.Where().source,
                  m_warnings);
}

void FlowListReader::CheckPacketSize() {
  WarnOfPacketSize(m_notes, "give the sizes in bytes", m_table.Where().source, m_warnings);
}

void FlowListReader::CheckFixedUnits(std::string_view timeUnit) {
  const std::string remedy = fmt::format(
      "that is the unit of {}; for another unit, use a table with a header such as src,dst,size_kB,start_ms",
      m_list.format);
  CheckUnit(Measured::Size, "", remedy);
  if (timeUnit.empty()) return;
  m_list.timeUnit = timeUnit;
  CheckUnit(Measured::Start, timeUnit, remedy);
}

void FlowListReader::Expect(uint64_t flows) {
  if (flows > m_room) {
    throw std::invalid_argument(
        fmt::format("{} flows take the scenario past the limit of {}", flows, Workload::kMostFlows));
  }
  m_list.flows.reserve(std::min<uint64_t>(flows, m_table.CountRest() + 1));
}

uint32_t FlowListReader::NthHost(uint64_t index) const {
  if (index < m_hosts.count) return static_cast<uint32_t>(index);
  throw std::invalid_argument(fmt::format(
      "there is no host {}: the topology has {} hosts, which the list counts from 0", index, m_hosts.count));
}

uint32_t FlowListReader::NumberedHost(uint64_t number) const {
  if (m_hosts.numbered.empty()) return NthHost(number);
  const auto found = m_hosts.numbered.find(number);
  if (found == m_hosts.numbered.end())
    throw std::invalid_argument(fmt::format("the topology file has no node {}", number));
  if (found->second == HostDirectory::kSwitch)
    throw std::invalid_argument(fmt::format("node {} of the topology file is a switch, not a host", number));
  return found->second;
}

uint32_t FlowListReader::AnyHost(std::string_view cell) {
  const std::string name(cell);
  if (const auto known = m_known.find(name); known != m_known.end()) return known->second;
  // Result files guard a name that looks like a formula with an apostrophe.
  std::optional<uint32_t> host = StartsWith(name, "'") ? m_hosts.find(name.substr(1)) : std::nullopt;
  if (!host) host = m_hosts.find(name);
  // A column of numbers that has passed through a data frame may have become "3.0".
  const std::optional<uint64_t> number =
      AsWhole(cell.substr(0, std::min(cell.rfind(".0"), cell.rfind(",0"))));
  const bool isNumber = number && cell.size() - std::min(cell.find_first_of(".,"), cell.size()) <= 2;
  if (!host && isNumber && !m_hosts.numbered.empty()) host = NumberedHost(*number);
  if (!host) host = m_hosts.findLoosely(name);
  if (!host && isNumber) {
    host = NthHost(*number);
    m_lowestIndex = std::min(*number, m_lowestIndex.value_or(*number));
  }
  return m_known[name] = host ? *host : m_hosts.named(name);
}

Duration FlowListReader::BareTime(std::string_view cell, std::string_view usual, std::string_view why) {
  const std::string_view given = m_timeUnit.empty() ? m_notedTimeUnit : m_timeUnit;
  const Duration time = ParseForeignDuration(m_table.Plain(cell), given.empty() ? usual : given);
  if (!IsDigit(cell.back()) && cell.back() != '.') return time;
  if (!std::exchange(m_list.bareTimes, true) && !m_notedTimeUnit.empty())
    CheckUnit(Measured::Start, given, "remove time_unit to use the file's unit");
  if (given.empty() && !m_warnedOfTimes && cell.find_first_of("123456789") != std::string_view::npos) {
    m_warnedOfTimes = true;
    Warn(fmt::format("the start {} is read as {}; {}", Excerpt(cell), ToString(time), why));
  }
  return time;
}

uint64_t FlowListReader::Size(std::string_view cell, std::string_view unit) {
  const Bytes size = ParseForeignBytes(m_table.Plain(cell), unit);
  if (kLargestFlow < size)
    throw std::invalid_argument(Excerpt(cell) + " is past the limit of " + ToString(kLargestFlow));
  if (unit.empty() && !m_warnedOfFractions && !AsWhole(cell)) {
    const std::optional<double> number = AsReal(m_table.Plain(cell));
    m_warnedOfFractions = number && *number != std::floor(*number);
    if (m_warnedOfFractions) {
      Warn(fmt::format("the size {} has no unit, so it is read as bytes and rounded to {}", Excerpt(cell),
                       size.count));
    }
  }
  return size.count;
}

uint16_t FlowListReader::Port(std::string_view cell) {
  const uint64_t port = m_table.Whole(cell);
  if (port == 0 || port > 65535)
    throw std::invalid_argument(fmt::format("{} is not a port from 1 to 65535", port));
  return static_cast<uint16_t>(port);
}

void FlowListReader::Add(Flow flow, FlowList::Variant variant) {
  if (flow.source == flow.destination) throw std::invalid_argument("the flow goes from a host to itself");
  if (flow.size == 0) throw std::invalid_argument("the flow has a size of 0 bytes");
  variant.endless = flow.size == kEndless;
  variant.line = m_table.Where().line;
  const VariantKey key{variant.kind ? static_cast<int>(*variant.kind) : -1,
                       variant.port.value_or(0),
                       variant.rate.value_or(Rate{}).bitsPerSecond,
                       variant.count.value_or(0),
                       variant.endless,
                       variant.priority};
  const auto [entry, added] = m_variants.try_emplace(key, static_cast<uint32_t>(m_variants.size()));
  if (added) m_list.variants.push_back(variant);
  if (m_variants.size() > FlowList::kMostVariants) {
    throw std::invalid_argument(
        fmt::format("the list is past the limit of {} combinations of kind, port, priority, rate and count",
                    FlowList::kMostVariants));
  }
  flow.profile = entry->second;
  m_list.flows.push_back(flow);
}

void FlowListReader::Finish() {
  const Place file{m_table.Where().source};
  // Any text may have a line that could begin a list.
  if (m_list.flows.empty() && m_titled) throw InputError(file, "the file has text, but no flows");
  if (m_list.flows.empty()) m_warnings.push_back(file.Say("the list has no flows"));
  if (m_lowestIndex.value_or(0) == 0) return;
  m_warnings.push_back(file.Say(
      "hosts are counted from 0, so 1 is the second host; if the list counts from 1, write h1, h2, ..."));
}

}  // namespace weft
