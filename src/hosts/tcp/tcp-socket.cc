#include "hosts/tcp/tcp-socket.h"

#include "hosts/tcp/tcp-options.h"

namespace weft {

using wire::Tcp;

namespace {

constexpr uint64_t kLargestUnscaled = 65535;

}  // namespace

TcpSocket::TcpSocket(LightHost& host, const Identity& identity, Conversation::Listener& application,
                     Owner& owner)
    : Socket(host, identity.name),
      m_application(application),
      m_flow(identity.flow),
      m_side(identity.side),
      m_sender(host.Settings()),
      m_owner(owner),
      m_synTimeout(*host.Settings().synTimeout) {
  const uint64_t window = host.Settings().window->count;
  while (window >> m_windowScale > kLargestUnscaled) ++m_windowScale;
  m_window = static_cast<uint16_t>(window >> m_windowScale);
}

void TcpSocket::Connect() {
  m_state = State::SynSent;
  SendSyn();
}

void TcpSocket::Write(uint64_t bytes) {
  m_sender.Write(bytes);
  SendWhatMay();
}

uint64_t TcpSocket::Close() {
  const uint64_t length = m_sender.Close();
  SendWhatMay();
  return length;
}

void TcpSocket::SendSyn() {
  if (m_synsSent++ == 0) m_firstSyn = Now();
  const bool answering = m_state == State::SynReceived;
  uint8_t flags = answering ? Tcp::kSyn | Tcp::kAck : Tcp::kSyn;
  if (m_sender.UsesEcn()) flags |= answering ? Tcp::kEce : Tcp::kEce | Tcp::kCwr;  // RFC 3168, section 6.1.1
  SendSegment(flags, 0, 0);
  m_synDeadline = Now() + m_synTimeout;
  Arm();
}

/// Returns whether the segment is also to be read as an ordinary one.
bool TcpSocket::Handshake(const Tcp& tcp) {
  const bool syn = (tcp.flags & Tcp::kSyn) != 0;
  const bool ack = (tcp.flags & Tcp::kAck) != 0;
  if (m_state >= State::Established) {
    SendAck();  // the peer has sent its SYN again
    return false;
  }
  if (syn && !ack && m_side == Side::Server) {
    m_state = State::SynReceived;
    SendSyn();
    return false;
  }
  if (!ack || m_state != (syn ? State::SynSent : State::SynReceived)) return false;
  m_state = State::Established;
  m_sender.Start(m_synsSent == 1 ? Now() - m_firstSyn : kNever, m_synsSent - 1, m_synTimeout);
  if (!syn) return true;
  m_sender.SetPeerWindow(tcp.window);
  if (Peer().entry != nullptr) Peer().entry->Confirm();
  SendAck();
  SendWhatMay();
  return false;
}

void TcpSocket::Receive(const Frame& frame) {
  const auto& ip = wire::At<wire::Ipv4>(frame, wire::kNetwork);
  const auto& tcp = wire::At<Tcp>(frame, wire::kTransport);
  if ((m_state < State::Established || (tcp.flags & Tcp::kSyn) != 0) && !Handshake(tcp)) return;
  ReceiveAck(tcp);
  const size_t payload = ip.totalLength - sizeof ip - tcp.HeaderLength();
  if (payload > 0 || (tcp.flags & Tcp::kFin) != 0) {
    ReceiveData(tcp, payload, ip.Ecn() == wire::Ipv4::kCongestionExperienced);
  }
  SendWhatMay();
  if (m_ackNow) SendAck();
  // A finished end still answers, as in TIME-WAIT, until the other has finished too.
  if (m_receiver.Finished() && m_sender.Finished() && m_state == State::Established) {
    m_state = State::Finished;
    m_owner.OnFinished(false);
  }
}

void TcpSocket::ReceiveAck(const Tcp& tcp) {
  Acknowledgement ack;
  ack.upTo = OffsetOf(tcp.acknowledgement, m_sender.Acknowledged());
  ack.echo = (tcp.flags & Tcp::kEce) != 0;
  if (tcp.HeaderLength() > sizeof tcp) {
    ReadSackOption(reinterpret_cast<const uint8_t*>(&tcp + 1), tcp.HeaderLength() - sizeof tcp, ack);
  }
  m_sender.SetPeerWindow(uint64_t{tcp.window} << m_windowScale);
  if (m_sender.OnAck(ack) && Peer().entry != nullptr) Peer().entry->Confirm();
}

void TcpSocket::ReceiveData(const Tcp& tcp, size_t payload, bool marked) {
  const bool markChanged = marked != m_echo;
  if (markChanged) {
    // RFC 8257, section 3.2: no acknowledgement may cover both marked and unmarked segments.
    if (m_unacknowledged > 0) SendAck();
    m_echo = marked;
  }
  const bool fin = (tcp.flags & Tcp::kFin) != 0;
  const uint64_t begin = OffsetOf(tcp.sequence, m_receiver.Expected());
  const uint64_t before = m_receiver.Delivered();
  const bool inOrder = m_receiver.Accept({begin, begin + payload + (fin ? 1 : 0)}, fin);
  m_ackNow = ++m_unacknowledged >= Host().Settings().ackEvery || !inOrder || fin || markChanged;
  if (!m_ackNow && m_ackDeadline == kNever) m_ackDeadline = Now() + Host().Settings().ackDelay;
  if (m_receiver.Delivered() > before) m_application.OnReceived(m_side, m_receiver.Delivered() - before);
  if (m_receiver.Finished()) m_sender.Close();
}

void TcpSocket::SendWhatMay() {
  if (m_state != State::Established) return;
  for (Range segment = m_sender.Next(); segment.Size() > 0; segment = m_sender.Next()) {
    const bool fin = m_sender.EndsWithFin(segment.end);
    uint8_t flags = fin ? Tcp::kAck | Tcp::kFin : Tcp::kAck;
    if (segment.end == m_sender.Sent() && m_sender.TakeReduction()) flags |= Tcp::kCwr;
    SendSegment(flags, SequenceOf(segment.begin), segment.Size() - (fin ? 1 : 0));
  }
  Arm();
}

void TcpSocket::SendAck() {
  Acknowledgement ack;
  m_receiver.AddBlocks(ack);
  SendSegment(Tcp::kAck, SequenceOf(m_sender.Sent()), 0, &ack);
}

void TcpSocket::SendSegment(uint8_t flags, uint32_t sequence, size_t payload, const Acknowledgement* blocks) {
  const bool syn = (flags & Tcp::kSyn) != 0;
  const size_t options =
      syn ? kSynOptionsLength : SackOptionLength(blocks != nullptr ? blocks->blockCount : 0);
  const size_t length = sizeof(Tcp) + options;
  const uint8_t ecn = m_sender.UsesEcn() ? wire::Ipv4::kEcnCapable : 0;
  FramePtr frame = Host().NewPacket(Peer(), wire::Ipv4::kTcp, length, payload, ecn);
  auto& tcp = wire::At<Tcp>(*frame, wire::kTransport);
  tcp.ports.source = LocalPort();
  tcp.ports.destination = RemotePort();
  tcp.sequence = sequence;
  tcp.acknowledgement = (flags & Tcp::kAck) != 0 ? SequenceOf(m_receiver.Expected()) : 0;
  tcp.offset = static_cast<uint8_t>(length / 4 << 4);
  tcp.flags = m_echo ? flags | Tcp::kEce : flags;
  tcp.window = m_window;
  auto* after = reinterpret_cast<uint8_t*>(&tcp + 1);
  if (syn) {
    tcp.window = static_cast<uint16_t>(std::min(Host().Settings().window->count, kLargestUnscaled));
    WriteSynOptions(after, static_cast<uint16_t>(Host().Settings().mss->count), m_windowScale);
  } else if (options > 0) {
    WriteSackOption(after, *blocks);
  }
  tcp.checksum =
      wire::Checksum(&tcp, length, Host().PseudoHeaderSum(Peer(), wire::Ipv4::kTcp, length + payload));

  // A full segment has no room for SACK blocks, so it cannot stand in for the acknowledgement that has them.
  if (blocks != nullptr || !m_receiver.HasGaps()) {
    m_ackNow = false;
    m_unacknowledged = 0;
    m_ackDeadline = kNever;
  }
  Host().Log().Annotate(*frame, m_flow, payload > 0, m_side == Side::Client);
  if (payload > 0) ++Host().Log()[m_flow].sentPackets;
  Host().Send(std::move(frame), Peer());
}

Duration TcpSocket::GiveUpAt() const {
  if (RetransmitAt() == kNever) return kNever;
  return (m_state < State::Established ? m_firstSyn : m_sender.LastProgress()) + Host().Settings().giveUp;
}

void TcpSocket::Arm() { m_alarm.SetNoLaterThan(std::min({RetransmitAt(), GiveUpAt(), m_ackDeadline})); }

void TcpSocket::OnAlarm() {
  const Duration now = Now();
  if (now >= GiveUpAt()) return m_owner.OnFinished(true);
  if (now >= m_ackDeadline) SendAck();
  if (now >= RetransmitAt()) {
    if (m_state < State::Established) {
      m_synTimeout = std::min(2 * m_synTimeout, TcpSender::kLongestTimeout);
      SendSyn();
    } else {
      m_sender.OnTimeout();
      SendWhatMay();
    }
  }
  Arm();
}

}  // namespace weft
