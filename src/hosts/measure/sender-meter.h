#pragma once

#include "hosts/measure/flow-log.h"

namespace weft {

/// Notes in a flow's record what one of its TCP or RDMA senders goes through. Without a log it does nothing.
class SenderMeter {
 public:
  SenderMeter() = default;
  SenderMeter(FlowLog& log, FlowId flow, bool ofSource) : m_log(&log), m_flow(flow), m_ofSource(ofSource) {}

  void SentPayload() {
    Write([](FlowLog& log, FlowId flow) { ++log[flow].sentPackets; });
  }

  void Acknowledged(uint64_t bytes) {
    if (bytes > 0) Write([bytes](FlowLog& log, FlowId flow) { log.NoteAcknowledged(flow, bytes); });
  }

  /// Of a segment that was sent only once.
  void RoundTrip(Duration time) {
    m_least = std::min(m_least, time);
    m_queueFree = time - m_least <= m_least / 4;
    if (m_log != nullptr && m_ofSource) (*m_log)[m_flow].NoteRoundTrip(time);
  }

  void Timeout() {
    m_stalledSince = kNever;
    if (m_log != nullptr) Defer([&record = (*m_log)[m_flow]] { ++record.timeouts; });
  }

  void Repath() {
    if (m_log != nullptr) Defer([&record = (*m_log)[m_flow]] { ++record.repaths; });
  }

  /// A SYN is sent again, `waited` after the one before.
  void SynTimeout(Duration waited) {
    Timeout();
    if (m_log != nullptr && m_ofSource) (*m_log)[m_flow].synWait += waited;
  }

  /// Whether the receive window is now all that holds the sender back. That costs nothing while the window
  /// keeps a queue standing, for then the path is full.
  void Stalled(bool stalled) {
    if (stalled == (m_stalledSince != kNever)) return;
    if (!stalled && m_queueFree)
      Write([wait = Now() - m_stalledSince](FlowLog& log, FlowId flow) { log[flow].windowWait += wait; });
    m_stalledSince = stalled ? Now() : kNever;
  }

 private:
  /// For the sums that the source keeps. The destination seldom adds to them, and may be on another thread.
  template <class Note>
  void Write(Note note) {
    if (m_log == nullptr) return;
    if (m_ofSource) return note(*m_log, m_flow);
    Defer([note, log = m_log, flow = m_flow] { note(*log, flow); });
  }

  FlowLog* m_log = nullptr;
  FlowId m_flow = 0;
  bool m_ofSource = false;
  bool m_queueFree = true;
  Duration m_least = kNever;
  Duration m_stalledSince = kNever;
};

}  // namespace weft
