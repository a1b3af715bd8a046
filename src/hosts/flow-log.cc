#include "hosts/flow-log.h"

namespace weft {

FlowLog::FlowLog(const Workload& workload, Duration interval)
    : m_workload(workload), m_records(workload.flows.size()), m_throughput(interval) {
  theLedger.witness = this;
}

FlowLog::~FlowLog() { theLedger.witness = nullptr; }

void FlowLog::NotePath(FlowId id, const Trail& trail) {
  FlowRecord& record = (*this)[id];
  if (record.followed) m_latestPaths[id] = trail;
  if (record.firstArrival != kNever) return;
  record.firstArrival = Elapsed();
  record.wantsTrail = record.followed;
  record.pathOffset = m_firstPaths.size();
  record.pathLength = static_cast<uint32_t>(trail.size());
  m_firstPaths.insert(m_firstPaths.end(), trail.begin(), trail.end());
}

Trail FlowLog::FirstPath(FlowId id) const {
  const uint32_t* first = m_firstPaths.data() + (*this)[id].pathOffset;
  return {first, first + (*this)[id].pathLength};
}

void FlowLog::Follow(FlowId id) { (*this)[id].followed = (*this)[id].wantsTrail = true; }

Trail FlowLog::LatestPath(FlowId id) const {
  const Trail* trail = m_latestPaths.Find(id);
  return trail != nullptr ? *trail : Trail();
}

void FlowLog::OnDropped(FlowId flow) {
  ++(*this)[flow].drops;
  if (m_onDrop) m_onDrop(flow);
}

}  // namespace weft
