#include "run/results/outage-log.h"

#include <algorithm>

namespace weft {

OutageLog::OutageLog(FlowLog& log) : m_log(log) { log.SetListener(this); }

void OutageLog::Begin(std::vector<uint32_t> failingLinks) {
  m_events.push_back({m_log.Elapsed(), 0, {}});
  std::sort(failingLinks.begin(), failingLinks.end());
  const auto fails = [&](uint32_t direction) {
    return std::binary_search(failingLinks.begin(), failingLinks.end(), direction / 2);
  };
  m_log.ForEachLatestPath([&](FlowId flow, const Trail& path) {
    if (m_log[flow].status == FlowStatus::Unfinished && std::any_of(path.begin(), path.end(), fails))
      Hit(flow);
  });
}

void OutageLog::Hit(FlowId flow) {
  m_waiting[flow].push_back(m_events.size() - 1);
  m_events.back().recovered[flow] = kNever;
  m_log[flow].interrupted = true;
}

void OutageLog::OnLoss(FlowId flow, DropReason reason) {
  const bool ordinary =
      reason == DropReason::QueueFull || reason == DropReason::RandomLoss || reason == DropReason::Meter;
  if (m_events.empty() || ordinary || m_log[flow].status != FlowStatus::Unfinished) return;
  if (!m_log[flow].interrupted) Hit(flow);
  ++m_events[m_waiting[flow].back()].lostFrames;
}

void OutageLog::OnRecovered(FlowId flow) {
  for (const size_t event : m_waiting[flow]) m_events[event].recovered[flow] = m_log.Elapsed();
  m_waiting.erase(flow);
}

OutageLog::Outage OutageLog::Of(size_t index) const {
  const Event& event = m_events[index];
  Outage outage;
  outage.lostFrames = event.lostFrames;
  Duration latest = event.at;
  for (const auto& [flow, moment] : event.recovered) {
    outage.flows.push_back(flow);
    const Duration recovered =
        std::min(moment, m_log[flow].status == FlowStatus::Completed ? m_log[flow].end : kNever);
    if (recovered == kNever) {
      ++outage.unrecovered;
    } else {
      latest = std::max(latest, recovered);
    }
  }
  if (outage.unrecovered == 0) outage.recovery = latest - event.at;
  return outage;
}

}  // namespace weft
