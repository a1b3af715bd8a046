#include "hosts/rdma/rdma-receiver.h"

namespace weft {

RdmaReceiver::RdmaReceiver(LightHost& host, SocketName name, FlowId flow, Conversation::Listener& application)
    : QueuePair(host, name, flow, static_cast<Priority>(host.Settings().rdma.ackPriority)),
      m_settings(host.Settings().rdma),
      m_application(application) {}

void RdmaReceiver::Receive(const Frame& frame) {
  const wire::Bth& bth = BthOf(frame);
  const size_t length = wire::kNetwork + wire::At<wire::Ipv4>(frame, wire::kNetwork).totalLength;
  const size_t overhead =
      wire::RoceFrameLength(wire::Bth::BeginsMessage(bth.opcode) ? sizeof(wire::Reth) : 0) + bth.Padding();
  if (!IsOwn(bth) || bth.opcode == wire::Bth::kAcknowledge || length <= overhead) return;
  const Packet packet{static_cast<uint16_t>(length - overhead), wire::Bth::EndsMessage(bth.opcode)};
  const int64_t ahead = Unwrapped(bth.sequence, m_expected) - static_cast<int64_t>(m_expected);
  const bool notifies = OwesNotification(frame);

  if (ahead <= 0) {
    const uint64_t bytes = ahead == 0 ? TakeInOrder(packet) : 0;
    Answer(wire::Aeth::kAck, m_messages, notifies);
    if (bytes > 0) m_application.OnReceived(Side::Server, bytes);
  } else if (m_settings.recovery == RdmaSettings::Recovery::Selective) {
    Keep(ahead, packet);
    Answer(wire::Aeth::kSequenceError, m_expected + ahead, notifies);
  } else if (!std::exchange(m_hasAsked, true)) {
    Answer(wire::Aeth::kSequenceError, m_messages, notifies);
  } else if (notifies) {
    Answer(wire::Aeth::kAck, m_messages, true);
  }
}

uint64_t RdmaReceiver::TakeInOrder(Packet packet) {
  uint64_t bytes = 0;
  m_hasAsked = false;
  while (packet.payload != 0) {
    bytes += packet.payload;
    m_messages += packet.endsMessage ? 1 : 0;
    ++m_expected;
    if (m_early.empty()) break;
    packet = m_early.front();
    m_early.pop_front();
  }
  return bytes;
}

void RdmaReceiver::Keep(size_t ahead, Packet packet) {
  while (m_early.size() < ahead) Append(m_early, {});
  m_early[ahead - 1] = packet;
}

bool RdmaReceiver::OwesNotification(const Frame& frame) {
  if (wire::At<wire::Ipv4>(frame, wire::kNetwork).Ecn() != wire::Ipv4::kCongestionExperienced ||
      Now() < m_quietUntil)
    return false;
  m_quietUntil = Now() + m_settings.cnpInterval;
  return true;
}

/// An acknowledgement names the last packet that is in order, and an error the one after it.
void RdmaReceiver::Answer(uint8_t syndrome, uint64_t number, bool notifies) {
  FramePtr frame = NewPacket(wire::Bth::kAcknowledge, m_expected - (syndrome == wire::Aeth::kAck ? 1 : 0),
                             sizeof(wire::Aeth), 0);
  auto& bth = wire::At<wire::Bth>(*frame, wire::Bth::kOffset);
  if (notifies) bth.queuePair = bth.queuePair | wire::Bth::kBackwardNotification;
  wire::At<wire::Aeth>(*frame, wire::Aeth::kOffset).word =
      uint32_t{syndrome} << 24 | (static_cast<uint32_t>(number) & wire::Bth::kNumberMask);
  Send(std::move(frame));
}

}  // namespace weft
