#pragma once

#include <map>
#include <optional>
#include <vector>

#include "hosts/measure/flow-log.h"

namespace weft {

/// What each event of a run did to the flows.
///
/// An event hits a flow if it fails a link on the flow's latest path, or if it is the latest event when the
/// flow loses a frame to anything but a full queue or chance. The flow has recovered when data that was sent
/// after its last such loss arrives. Until then, its losses count against the same event.
class OutageLog final : FlowLog::Listener {
 public:
  struct Outage {
    std::vector<FlowId> flows;
    uint64_t lostFrames = 0;
    uint64_t unrecovered = 0;
    std::optional<Duration> recovery;  ///< of the slowest flow; empty if any has not recovered
  };

  explicit OutageLog(FlowLog& log);
  OutageLog(const OutageLog&) = delete;
  OutageLog& operator=(const OutageLog&) = delete;
  ~OutageLog() override { m_log.SetListener(nullptr); }

  /// Call just before each event, with the links that it is about to fail.
  void Begin(std::vector<uint32_t> failingLinks);
  /// Of the event that began `index`th, from 0.
  Outage Of(size_t index) const;

 private:
  struct Event {
    Duration at;
    uint64_t lostFrames = 0;
    std::map<FlowId, Duration> recovered;  ///< when; kNever if not yet
  };

  void OnLoss(FlowId flow, DropReason reason) override;
  void OnRecovered(FlowId flow) override;
  void Hit(FlowId flow);

  FlowLog& m_log;
  std::vector<Event> m_events;
  std::map<FlowId, std::vector<size_t>> m_waiting;  ///< the events from which each flow has yet to recover
};

}  // namespace weft
