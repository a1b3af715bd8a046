#pragma once

#include <deque>

#include "hosts/host-stack.h"
#include "hosts/measure/flow-log.h"
#include "network/network.h"
#include "run/watch/table-log.h"
#include "run/watch/watched-series.h"
#include "scenario/scenario.h"
#include "settings/text/text-file.h"

namespace weft {

/// Follows what the scenario's [[watch]] blocks name. It only reads, at moments of its own, so it changes no
/// result and frames pay nothing for it.
class WatchLog {
 public:
  /// No flow may have started yet.
  WatchLog(const Scenario& scenario, const Network& network, HostStack& stack, const FlowLog& log,
           const std::string& folder);

  /// Finishes link-series.csv, flow-series.csv and tables.csv, each if something is watched for it.
  void Close(Warnings& warnings);

 private:
  std::optional<Duration> IntervalOf(const WatchSettings& watch) const {
    return watch.interval ? watch.interval : m_scenario.output.interval;
  }
  bool ReadFlow(FlowId id, WatchedSeries::Reading& reading) const;
  /// An automatic step gives about `usefulRows` or fewer.
  WatchedSeries::Table Finish(size_t index, Duration end, size_t usefulRows, Warnings& warnings);
  void WriteLink(size_t index, OutputFile& file, Warnings& warnings);
  void WriteFlow(size_t index, OutputFile& file, Warnings& warnings);

  const Scenario& m_scenario;
  const Network& m_network;
  HostStack& m_stack;
  const FlowLog& m_log;
  std::string m_folder;
  std::vector<const WatchSettings*> m_followed;  ///< the watches of links and flows
  std::deque<WatchedSeries> m_series;            ///< one for each of those
  TableLog m_tables;
};

}  // namespace weft
