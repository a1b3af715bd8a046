#include "run/watch/table-log.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <utility>

#include "report/io/csv.h"
#include "report/io/later-tables.h"

namespace weft {

TableLog::TableLog(const std::vector<WatchSettings>& watches, const Network& network, Duration epoch,
                   std::string folder)
    : m_network(network), m_epoch(epoch), m_folder(std::move(folder)) {
  for (const WatchSettings& watch : watches) {
    if (watch.tablesAt) m_waiting[epoch + *watch.tablesAt] = &watch;
  }
  if (!m_waiting.empty()) m_next.Set(m_waiting.begin()->first);
}

void TableLog::Read() {
  WriteRows(*m_waiting.extract(m_waiting.begin()).mapped());
  if (!m_waiting.empty()) m_next.Set(m_waiting.begin()->first);
}

void TableLog::WriteRows(const WatchSettings& watch) {
  const std::string time = SecondsText(*watch.tablesAt);
  std::vector<NodeId> unlisted;
  size_t rows = 0;
  for (const NodeId node : m_network.Forwarders()) {
    const Switch& device = *m_network.GetSwitch(node);
    if (!device.HasPower()) continue;
    const std::optional<std::vector<ListedEntry>> entries = device.ListEntries();
    if (!entries) {
      unlisted.push_back(node);
      continue;
    }
    if (!m_file)
      m_file.emplace(kSwitchEntryTable.PathIn(m_folder))
          .Write(fmt::format("{}\n", kSwitchEntryTable.columns));
    const std::string name = CsvField(m_network.GetTopology().GetNode(node).name);
    for (const ListedEntry& entry : *entries)
      m_file->Write(
          fmt::format("{},{},{},{}\n", time, name, CsvField(entry.entry), fmt::join(entry.ports, " ")));
    rows += entries->size();
  }
  const Place& place = watch.origin.Of("tables_at");
  if (unlisted.empty() && rows == 0) {
    m_warnings.push_back(place.Say(fmt::format("this watch has no rows, since no switch held an entry at {}",
                                               ToString(*watch.tablesAt))));
  } else if (!unlisted.empty() && !std::exchange(m_warnedOfUnlisted, true)) {
    m_warnings.push_back(
        place.Say(fmt::format("the scheme does not show the tables of {} of its {} switches, such as {}; a "
                              "switch shows its table by overriding Switch::ListEntries",
                              unlisted.size(), m_network.Forwarders().size(),
                              Quoted(m_network.GetTopology().GetNode(unlisted[0]).name))));
  }
}

void TableLog::Close(Warnings& warnings) {
  // The end of the run comes before all else at its moment.
  if (m_waiting.count(Now()) > 0) Read();
  m_next.Cancel();
  if (m_file) m_file->Close();
  warnings.insert(warnings.end(), m_warnings.begin(), m_warnings.end());
  for (const auto& [moment, watch] : m_waiting) {
    warnings.push_back(watch->origin.Of("tables_at")
                           .Say(fmt::format("this watch has no rows, since the run ended at {}; set a "
                                            "duration to make the run last longer",
                                            ToString(Now() - m_epoch))));
  }
}

}  // namespace weft
