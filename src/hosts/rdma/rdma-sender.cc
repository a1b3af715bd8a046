#include "hosts/rdma/rdma-sender.h"

#include <cmath>

#include "hosts/rdma/rate-controls.h"

namespace weft {

RdmaSender::RdmaSender(LightHost& host, SocketName name, FlowId flow, const HostSettings& settings,
                       Conversation::Listener& application)
    : QueuePair(host, name, flow, host.Log().PriorityOf(flow), this),
      m_settings(settings),
      m_application(application),
      m_queue(settings.rdma.payload->count, settings.rdma.recovery == RdmaSettings::Recovery::Selective),
      m_control(MakeRdmaControl(settings)),
      m_payload(static_cast<double>(settings.rdma.payload->count)),
      m_payloadShare(settings.rdma.PayloadShare()),
      m_timeout(*settings.rdma.timeout),
      m_meter(host.Log(), flow, true) {
  m_window.size = static_cast<double>(settings.initialWindow) * m_payload;
}

void RdmaSender::Write(uint64_t bytes) {
  m_queue.Post(bytes);
  SendWhatMay();
}

uint64_t RdmaSender::Close() {
  const uint64_t length = m_queue.Close();
  // The application must have its answer before it hears of the end.
  if (m_queue.IsDone()) m_timer.Set(Now());
  return length;
}

void RdmaSender::Finish() {
  m_pace.Cancel();
  m_timer.Cancel();
  if (!std::exchange(m_finished, true)) m_application.OnClosed();
}

double RdmaSender::LineRate() const {
  return static_cast<double>(Host().Out().LineRate().bitsPerSecond) / 8 * m_payloadShare;
}

SenderState RdmaSender::State() const {
  if (m_finished) return {};
  return {std::isinf(m_window.size) ? 0 : static_cast<uint64_t>(m_window.size), 8 * m_window.pacingRate};
}

bool RdmaSender::WindowAllows() const {
  const uint64_t flight = m_queue.FlightBytes();
  return flight == 0 || (!m_probing && static_cast<double>(flight) + m_payload <= m_window.size);
}

void RdmaSender::SendWhatMay() {
  while (!m_finished && !m_out.IsWaiting() && m_queue.HasNext()) {
    // A packet that could not leave before its time anyway may go to the port now, which saves an event.
    if (m_nextAt > std::max(Now(), Host().PortFreeAt())) return m_pace.SetNoLaterThan(m_nextAt);
    const double lineRate = LineRate();
    m_control->Pace(m_window, lineRate);
    if (!WindowAllows()) return;
    SendNext(lineRate);
  }
}

void RdmaSender::SendNext(double lineRate) {
  const uint64_t number = m_queue.TakeNext();
  const SendQueue::Packet& packet = m_queue[number];
  const bool begins = wire::Bth::BeginsMessage(packet.opcode);
  FramePtr frame = NewPacket(packet.opcode, number, begins ? sizeof(wire::Reth) : 0, packet.payload);
  if (begins) wire::At<wire::Reth>(*frame, wire::Reth::kOffset).length = packet.messageLeft;
  const double rate = m_window.pacingRate > 0 ? std::min(m_window.pacingRate, lineRate) : lineRate;
  const double gap = 1e12 * m_payloadShare * static_cast<double>(Frame::WireLength(frame->Length())) / rate;
  m_gap = Duration(static_cast<int64_t>(std::clamp(gap, 1.0, static_cast<double>(kLongestTime.count()))));
  m_nextAt = Now() + m_gap;
  if (m_giveUpAt == kNever) m_giveUpAt = Now() + m_settings.giveUp;
  if (m_timeoutAt == kNever) StartTimeout();
  m_meter.SentPayload();
  m_out.AwaitAddress(Peer().entry != nullptr && !Peer().entry->IsKnown());
  Send(std::move(frame));
}

void RdmaSender::OnLeft() {
  m_queue.Restamp();
  if (m_queue.HasNoEarlierInFlight()) StartTimeout();
  m_nextAt = Now() + m_gap;
  SendWhatMay();
}

void RdmaSender::Receive(const Frame& frame) {
  const wire::Bth& bth = BthOf(frame);
  if (m_finished || !IsOwn(bth) || bth.opcode != wire::Bth::kAcknowledge) return;
  const auto& aeth = wire::At<wire::Aeth>(frame, wire::Aeth::kOffset);
  const bool error = aeth.Syndrome() == wire::Aeth::kSequenceError;
  const bool selective = m_settings.rdma.recovery == RdmaSettings::Recovery::Selective;
  const auto unwrapped = [&](uint32_t bits) {
    return static_cast<uint64_t>(std::max<int64_t>(Unwrapped(bits, m_queue.Acknowledged()), 0));
  };
  const uint64_t upTo = unwrapped(bth.sequence + (error ? 0 : 1));
  const SendQueue::News news = m_queue.Acknowledge(upTo, error && selective ? unwrapped(aeth.Number()) : 0);
  TellControl(news, (bth.queuePair & wire::Bth::kBackwardNotification) != 0);
  m_meter.Acknowledged(news.bytes);
  if (m_queue.IsDone()) return Finish();

  m_probing = false;
  if (news.packets > 0) {
    if (Peer().entry != nullptr) Peer().entry->Confirm();
    m_timeout = *m_settings.rdma.timeout;
    m_timeoutAt = m_queue.FlightBytes() > 0 ? Now() + m_timeout : kNever;
    m_giveUpAt = m_queue.HasOutstanding() ? Now() + m_settings.giveUp : kNever;
  }
  if (selective) {
    if (m_queue.FindLosses()) OnLoss(false);
  } else if (error && upTo == m_queue.Acknowledged()) {
    OnLoss(false);
    m_queue.GoBack();
    m_timeoutAt = kNever;
  }
  Arm();
  SendWhatMay();
}

void RdmaSender::TellControl(const SendQueue::News& news, bool echo) {
  if (news.roundTrip != kNever) {
    m_meter.RoundTrip(news.roundTrip);
    m_roundTrip = m_roundTrip == 0s ? news.roundTrip : m_roundTrip + (news.roundTrip - m_roundTrip) / 8;
  }
  if (news.bytes == 0 && !echo) return;
  const CongestionControl::Ack ack{
      news.bytes, m_queue.AcknowledgedBytes(), m_queue.SentBytes(), echo, m_roundTrip, news.roundTrip};
  m_control->Observe(ack);
  if (news.roundTrip != kNever) m_control->OnRoundTrip(m_window, ack);
  if (ack.upTo < m_reducedUntil || std::isinf(m_window.size)) return;
  if (echo) {
    ReduceTo(m_control->UsesEcn()
                 ? m_control->AfterMark(m_window)
                 : m_control->AfterLoss(m_window, static_cast<double>(m_queue.FlightBytes()), false));
  } else if (2 * static_cast<double>(m_queue.FlightBytes() + news.bytes) >= m_window.size) {
    // A window that the sender does not fill says nothing about the path, so it does not grow.
    m_control->Grow(m_window, ack);
  }
}

void RdmaSender::ReduceTo(double threshold) {
  m_window.size = m_window.threshold = std::max(threshold, m_payload);
  m_reducedUntil = m_queue.SentBytes();
}

void RdmaSender::OnLoss(bool timeout) {
  if (timeout || m_queue.AcknowledgedBytes() >= m_reducedUntil)
    ReduceTo(m_control->AfterLoss(m_window, static_cast<double>(m_queue.FlightBytes()), timeout));
}

void RdmaSender::StartTimeout() {
  m_timeoutAt = Now() + m_timeout;
  Arm();
}

void RdmaSender::Arm() {
  // ARP drops a packet without a word, so the timer runs for as long as one waits.
  if (m_timeoutAt == kNever && m_out.IsWaiting()) m_timeoutAt = Now() + m_timeout;
  if (!m_finished) m_timer.SetNoLaterThan(std::min({m_timeoutAt, m_giveUpAt, m_queue.NextLossAt()}));
}

void RdmaSender::OnTimer() {
  constexpr Duration kLongestTimeout = 60s;
  if (m_queue.IsDone() || Now() >= m_giveUpAt) return Finish();
  if (m_queue.FindLosses()) OnLoss(false);
  if (Now() >= m_timeoutAt) {
    // ARP may have given up, and dropped the packet.
    if (Peer().entry == nullptr || !Peer().entry->IsAsking()) m_out.AwaitAddress(false);
    if (m_queue.FlightBytes() == 0 && !m_out.IsWaiting()) {
      m_timeoutAt = kNever;
    } else if (m_out.IsWaiting() && m_queue.HasNoEarlierInFlight()) {
      m_timeoutAt = Now() + m_timeout;  // nothing that it waits for has left the host
    } else {
      m_meter.Timeout();
      OnLoss(true);
      m_queue.GoBack();
      m_probing = true;
      m_timeout = std::min(2 * m_timeout, kLongestTimeout);
      m_timeoutAt = kNever;
    }
  }
  Arm();
  SendWhatMay();
}

}  // namespace weft
