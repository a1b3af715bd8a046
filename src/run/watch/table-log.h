#pragma once

#include <map>

#include "network/network.h"
#include "scenario/watch-settings.h"
#include "settings/text/text-file.h"

namespace weft {

/// Writes tables.csv: what every switch holds at the moments that the watches name.
class TableLog {
 public:
  /// `epoch` is the clock's reading at time 0. The watches must outlive it.
  TableLog(const std::vector<WatchSettings>& watches, const Network& network, Duration epoch,
           std::string folder);

  /// Says of each watch that lacks rows why it does.
  void Close(Warnings& warnings);

 private:
  void Read();
  void WriteRows(const WatchSettings& watch);

  const Network& m_network;
  Duration m_epoch;
  std::string m_folder;
  std::map<Duration, const WatchSettings*> m_waiting;  ///< by the clock's reading
  std::optional<OutputFile> m_file;
  Warnings m_warnings;
  bool m_warnedOfUnlisted = false;
  Alarm m_next = Alarm::For<&TableLog::Read>(this);
};

}  // namespace weft
