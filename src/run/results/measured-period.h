#pragma once

#include <map>
#include <optional>
#include <vector>

#include "hosts/measure/flow-log.h"
#include "network/network.h"

namespace weft {

/// What the links and the flows have carried since a moment of the run.
///
/// Schemes read the ports' counters too, so this notes where they stood and does not reset them.
class MeasuredPeriod {
 public:
  /// `from` counts from the log's time 0, which must be now.
  MeasuredPeriod(Network& network, FlowLog& log, Duration from);

  // Until the period begins, these are zero.
  uint64_t DeliveredBytes() const;
  PortCounters CountersOf(uint32_t direction) const;
  PauseFigures PausesOf(uint32_t direction) const;
  uint64_t LongestQueueBytes(uint32_t direction) const;
  ControlTraffic Control() const;
  /// The record of a series of pings or datagrams that started before the period, with the counts of the
  /// period. Empty for any other flow, and for one that has sent nothing since.
  std::optional<FlowRecord> RestOf(FlowId id) const;

 private:
  void Begin();

  Network& m_network;
  FlowLog& m_log;
  bool m_begun;
  uint64_t m_deliveredBefore = 0;
  ControlTraffic m_controlBefore;
  std::vector<PauseFigures> m_pausesBefore;
  std::vector<PortCounters> m_before;  ///< empty if the period begins with the run
  std::map<FlowId, FlowRecord> m_underWay;
  Alarm m_begin = Alarm::For<&MeasuredPeriod::Begin>(this);
};

}  // namespace weft
