#include "run/results/measured-period.h"

namespace weft {

MeasuredPeriod::MeasuredPeriod(Network& network, FlowLog& log, Duration from)
    : m_network(network), m_log(log), m_begun(from == 0s) {
  if (!m_begun) m_begin.Set(log.Epoch() + from);
}

void MeasuredPeriod::Begin() {
  m_begun = true;
  m_deliveredBefore = m_log.Throughput().Total();
  m_controlBefore = m_network.GetScheme().GetControlTraffic();
  for (uint32_t direction = 0; direction < 2 * m_network.GetTopology().Links().size(); ++direction) {
    Port& port = m_network.PortOf(direction);
    port.RestartQueueFigures();
    m_before.push_back(port.Counters());
    if (m_network.Deadlocks() != nullptr) m_pausesBefore.push_back(m_network.PausesOf(direction));
  }
  for (FlowId id = 1; id <= m_log.GetWorkload().flows.size(); ++id) {
    FlowRecord& record = m_log[id];
    if (IsReliable(m_log.KindOf(id)) || record.sentPackets == 0 || record.status != FlowStatus::Unfinished)
      continue;
    record.longestMeasuredEcho = 0s;
    m_underWay[id] = record;
  }
}

std::optional<FlowRecord> MeasuredPeriod::RestOf(FlowId id) const {
  const auto before = m_underWay.find(id);
  if (before == m_underWay.end() || before->second.sentPackets == m_log[id].sentPackets) return std::nullopt;
  FlowRecord rest = m_log[id];
  for (const auto count : {&FlowRecord::sentPackets, &FlowRecord::lostPackets, &FlowRecord::deliveredBytes,
                           &FlowRecord::replies, &FlowRecord::roundTrips})
    rest.*count -= std::min(before->second.*count, rest.*count);  // a controller can undo a loss
  rest.roundTripSum -= before->second.roundTripSum;
  rest.longestRoundTrip = rest.longestMeasuredEcho;
  return rest;
}

uint64_t MeasuredPeriod::DeliveredBytes() const {
  return m_begun ? m_log.Throughput().Total() - m_deliveredBefore : 0;
}

PortCounters MeasuredPeriod::CountersOf(uint32_t direction) const {
  if (!m_begun) return {};
  PortCounters count = m_network.PortOf(direction).Counters();
  if (m_before.empty()) return count;
  for (const auto sum : {&PortCounters::frames, &PortCounters::bytes, &PortCounters::flowBytes,
                         &PortCounters::marks, &PortCounters::drops})
    count.*sum -= m_before[direction].*sum;
  return count;
}

PauseFigures MeasuredPeriod::PausesOf(uint32_t direction) const {
  if (!m_begun) return {};
  const PauseFigures all = m_network.PausesOf(direction);
  if (m_pausesBefore.empty()) return all;
  return {all.pauses - m_pausesBefore[direction].pauses, all.time - m_pausesBefore[direction].time};
}

uint64_t MeasuredPeriod::LongestQueueBytes(uint32_t direction) const {
  return m_begun ? m_network.PortOf(direction).LongestQueueBytes() : 0;
}

ControlTraffic MeasuredPeriod::Control() const {
  if (!m_begun) return {};
  const ControlTraffic all = m_network.GetScheme().GetControlTraffic();
  return {all.messages - m_controlBefore.messages, all.bytes - m_controlBefore.bytes,
          all.busy - m_controlBefore.busy};
}

}  // namespace weft
