#include "hosts/tcp/tcp-socket.h"

#include "hosts/tcp/linux/linux-sender.h"
#include "hosts/tcp/tcp-options.h"
#include "hosts/tcp/tcp-sender.h"

namespace weft {

using wire::Tcp;

namespace {

constexpr uint64_t kLargestUnscaled = 65535;

std::unique_ptr<StreamSender> SenderFor(const HostSettings& settings, HostPort::Sender& port) {
  if (settings.IsLinux()) return std::make_unique<LinuxSender>(settings, &port);
  return std::make_unique<TcpSender>(settings);
}

/// Answers a segment from its own fields.
void Reply(LightHost& host, const Frame& frame, uint8_t flags) {
  const auto& asked = wire::At<Tcp>(frame, wire::kTransport);
  const LightHost::Remote to = host.ReachSenderOf(wire::At<wire::Ipv4>(frame, wire::kNetwork));
  FramePtr reply = host.NewPacket(to, wire::Ipv4::kTcp, sizeof(Tcp), 0);
  auto& tcp = wire::At<Tcp>(*reply, wire::kTransport);
  tcp.ports.source = asked.ports.destination;
  tcp.ports.destination = asked.ports.source;
  tcp.sequence = asked.acknowledgement;
  const bool takesOne = (asked.flags & (Tcp::kSyn | Tcp::kFin)) != 0;
  tcp.acknowledgement = static_cast<uint32_t>(asked.sequence + TcpPayloadOf(frame) + (takesOne ? 1 : 0));
  tcp.offset = sizeof tcp / 4 << 4;
  tcp.flags = flags;
  tcp.window = (flags & Tcp::kRst) != 0 ? 0 : uint16_t{asked.window};
  tcp.checksum = wire::Checksum(&tcp, sizeof tcp, host.PseudoHeaderSum(to, wire::Ipv4::kTcp, sizeof tcp));
  host.Log().Annotate(*reply, frame.Notes().flow, false, frame.Notes().serial % 2 == 0);
  host.Send(std::move(reply), to);
}

}  // namespace

TcpSocket::TcpSocket(LightHost& host, const Identity& identity, Conversation::Listener& application,
                     Owner& owner)
    : Socket(host, identity.name, identity.priority),
      m_application(application),
      m_flow(identity.flow),
      m_side(identity.side),
      m_out(host.Out(), identity.flow, HostPort::Sender::Kind::Stream),
      m_sender(SenderFor(identity.settings != nullptr ? *identity.settings : host.Settings(), m_out)),
      m_owner(owner),
      m_synTimeout(*host.Settings().synTimeout) {
  while (host.Settings().window->count >> m_windowScale > kLargestUnscaled) ++m_windowScale;
  m_ecn = *host.Settings().ecn && !m_sender->UsesEcn();
  m_sender->Meter() = {host.Log(), m_flow, m_side == Side::Client};
  if (host.Settings().Repaths()) m_plb = std::make_unique<Plb>(host.Settings());
}

void TcpSocket::AnswerStray(LightHost& host, const Frame& frame) {
  const uint8_t flags = wire::At<Tcp>(frame, wire::kTransport).flags;
  if ((flags & Tcp::kFin) != 0) {
    Reply(host, frame, Tcp::kAck);
  } else if ((flags & Tcp::kSyn) != 0 || TcpPayloadOf(frame) > 0) {
    Reply(host, frame, Tcp::kRst | Tcp::kAck);
  }
}

void TcpSocket::Connect() {
  m_state = State::SynSent;
  SendSyn();
}

void TcpSocket::Write(uint64_t bytes) {
  m_sender->Write(bytes);
  SendWhatMay();
}

uint64_t TcpSocket::Close() {
  const uint64_t length = m_sender->Close();
  SendWhatMay();
  return length;
}

void TcpSocket::SendSyn() {
  m_lastSyn = Now();
  if (m_synsSent++ == 0) m_firstSyn = Now();
  const bool answering = m_state == State::SynReceived;
  uint8_t flags = answering ? Tcp::kSyn | Tcp::kAck : Tcp::kSyn;
  // RFC 3168, section 6.1.1.
  if (m_ecn || m_sender->UsesEcn()) flags |= answering ? Tcp::kEce : Tcp::kEce | Tcp::kCwr;
  SendSegment(flags, 0, 0, false);
  m_synDeadline = Now() + m_synTimeout;
  Arm();
}

/// Under the `linux` profile, the time that a SYN waits in its own host does not count as the network's.
Duration TcpSocket::SynSentAt() const {
  if (!Host().Settings().IsLinux()) return m_lastSyn;
  return Peer().entry != nullptr && Peer().entry->IsAsking() ? Now() : std::max(m_lastSyn, m_out.LastStart());
}

void TcpSocket::OnSynTimeout() {
  m_synDeadline = SynSentAt() + m_synTimeout;
  if (Now() < m_synDeadline) return;
  const bool waitsForArp = Peer().entry != nullptr && !Peer().entry->IsKnown();
  m_sender->Meter().SynTimeout(waitsForArp ? 0s : Now() - SynSentAt());
  m_synTimeout = std::min(2 * m_synTimeout, StreamSender::kLongestTimeout);
  if (!waitsForArp) RepathOnTimeout();
  SendSyn();
}

void TcpSocket::RepathOnTimeout() {
  if (!m_plb) return;
  m_plb->OnTimeout();
  m_sender->Meter().Repath();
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
  m_sender->Start(m_synsSent == 1 ? Now() - SynSentAt() : kNever, m_synsSent - 1, m_synTimeout);
  if (!syn) return true;
  m_sender->SetPeerWindow(tcp.window);
  if (Peer().entry != nullptr) Peer().entry->Confirm();
  SendAck();
  SendWhatMay();
  return false;
}

void TcpSocket::Foresee(const Frame& frame, bool deeper) const {
  const bool data = frame.Notes().data;
  if (deeper) {
    if (!data) m_sender->FetchAhead();
  } else if (data) {
    Prefetch(m_sender.get(), 64);
    m_application.FetchAhead();
  } else {
    Prefetch(m_sender.get(), sizeof(LinuxSender));
    m_out.FetchAhead();
  }
  if (!deeper && Peer().entry != nullptr) Prefetch(Peer().entry, 1);
}

void TcpSocket::Receive(const Frame& frame) {
  const auto& tcp = wire::At<Tcp>(frame, wire::kTransport);
  if ((tcp.flags & Tcp::kRst) != 0) {
    if (m_state == State::Finished) return;
    m_state = State::Finished;
    m_alarm.Cancel();
    return m_owner.OnFinished(true);
  }
  // RFC 9293, section 3.5.1: the peer still has an earlier connection with these ports.
  if (m_state == State::SynSent && (tcp.flags & Tcp::kAck) != 0 && tcp.acknowledgement != SequenceOf(0))
    return Reply(Host(), frame, Tcp::kRst);
  if ((m_state < State::Established || (tcp.flags & Tcp::kSyn) != 0) && !Handshake(tcp)) return;
  // An end that only receives has nothing to learn.
  const bool idle = m_sender->IsIdle() && tcp.HeaderLength() == sizeof tcp && (tcp.flags & Tcp::kEce) == 0;
  m_sender->SetPeerWindow(uint64_t{tcp.window} << m_windowScale);
  if (!idle) ReceiveAck(tcp);
  const size_t payload = TcpPayloadOf(frame);
  if (payload > 0 || (tcp.flags & Tcp::kFin) != 0) {
    ReceiveData(tcp, payload,
                wire::At<wire::Ipv4>(frame, wire::kNetwork).Ecn() == wire::Ipv4::kCongestionExperienced);
  }
  SendWhatMay();
  if (m_ackNow) SendAck();
  if (m_receiver.Finished() && m_sender->Finished() && m_state == State::Established) {
    m_state = State::Finished;
    m_owner.OnFinished(false);
  }
}

void TcpSocket::ReceiveAck(const Tcp& tcp) {
  Acknowledgement ack;
  ack.upTo = OffsetOf(tcp.acknowledgement, m_sender->Acknowledged());
  ack.echo = (tcp.flags & Tcp::kEce) != 0;
  if (tcp.HeaderLength() > sizeof tcp) {
    ReadSackOption(reinterpret_cast<const uint8_t*>(&tcp + 1), tcp.HeaderLength() - sizeof tcp, ack);
  }
  if (!m_sender->OnAck(ack)) return;
  m_out.OnAcknowledged(ack.upTo);
  if (m_plb) m_plb->OnAck(ack.upTo, ack.echo, m_sender->Sent());
  if (Peer().entry != nullptr) Peer().entry->Confirm();
}

/// Returns whether the echo changes, which the sender should hear of at once.
bool TcpSocket::Echo(const Tcp& tcp, bool marked) {
  // RFC 3168 echoes a mark until the sender answers with CWR, and DCTCP echoes each segment's own.
  const bool echo = marked || (m_ecn && m_echo && (tcp.flags & Tcp::kCwr) == 0);
  if (echo == m_echo) return false;
  // RFC 8257, section 3.2: no acknowledgement may cover both marked and unmarked segments.
  if (m_unacknowledged > 0) SendAck();
  m_echo = echo;
  return true;
}

void TcpSocket::ReceiveData(const Tcp& tcp, size_t payload, bool marked) {
  const HostSettings& settings = Host().Settings();
  const bool echoChanged = Echo(tcp, marked);
  const bool fin = (tcp.flags & Tcp::kFin) != 0;
  const uint64_t begin = OffsetOf(tcp.sequence, m_receiver.Expected());
  const Range segment{begin, begin + payload + (fin ? 1 : 0)};
  const uint64_t before = m_receiver.Delivered();
  if (m_receiver.Has(segment) && settings.IsLinux() && settings.dsack) m_duplicate = segment;
  const bool inOrder = m_receiver.Accept(segment, fin);
  m_ackNow = ++m_unacknowledged >= settings.ackEvery || !inOrder || fin || echoChanged;
  if (!m_ackNow && m_ackDeadline == kNever) m_ackDeadline = Now() + settings.ackDelay;
  if (m_receiver.Delivered() > before) m_application.OnReceived(m_side, m_receiver.Delivered() - before);
  if (m_receiver.Finished()) m_sender->Close();
}

void TcpSocket::SendWhatMay() {
  if (m_state != State::Established) return;
  StreamSender& sender = *m_sender;
  for (uint64_t sent = sender.Sent(); !sender.IsIdle(); sent = sender.Sent()) {
    const Range segment = sender.Next();
    if (segment.Size() == 0) break;
    const bool fin = sender.EndsWithFin(segment.end);
    const size_t payload = segment.Size() - (fin ? 1 : 0);
    if (m_plb && payload > 0 && m_plb->Reconsider(sent == sender.Acknowledged())) sender.Meter().Repath();
    uint8_t flags = fin ? Tcp::kAck | Tcp::kFin : Tcp::kAck;
    if (segment.end == sender.Sent() && sender.TakeReduction()) flags |= Tcp::kCwr;
    m_out.AnnounceSegment(payload, segment.begin >= sent ? segment.end : 0);
    // RFC 3168, sections 6.1.4 and 6.1.5: only new data may be marked.
    SendSegment(flags, SequenceOf(segment.begin), payload, m_ecn && payload > 0 && segment.begin >= sent);
  }
  Arm();
}

void TcpSocket::SendAck() {
  if (!HasBlocksToReport()) return SendSegment(Tcp::kAck, SequenceOf(m_sender->Sent()), 0, false);
  Acknowledgement ack;
  if (m_duplicate.Size() > 0) ack.blocks[ack.blockCount++] = std::exchange(m_duplicate, {});
  m_receiver.AddBlocks(ack);
  SendSegment(Tcp::kAck, SequenceOf(m_sender->Sent()), 0, false, &ack);
}

/// A window that grows gains two bytes for each that arrives, and so stays ahead of slow start.
uint16_t TcpSocket::ScaledWindow() const {
  const HostSettings& settings = Host().Settings();
  uint64_t window = settings.window->count;
  if (*settings.windowGrowth) {
    const uint64_t first = std::max(kLargestUnscaled + 1, 2 * settings.initialWindow * settings.mss->count);
    window = std::min(window, first + 2 * m_receiver.Delivered());
  }
  return static_cast<uint16_t>(window >> m_windowScale);
}

[[gnu::flatten]] void TcpSocket::SendSegment(uint8_t flags, uint32_t sequence, size_t payload, bool capable,
                                             const Acknowledgement* blocks) {
  const bool syn = (flags & Tcp::kSyn) != 0;
  const size_t options =
      syn ? kSynOptionsLength : SackOptionLength(blocks != nullptr ? blocks->blockCount : 0);
  const size_t length = sizeof(Tcp) + options;
  const uint8_t ecn = capable || m_sender->UsesEcn() ? wire::Ipv4::kEcnCapable : 0;
  FramePtr frame = Host().NewPacket(Peer(), wire::Ipv4::kTcp, length, payload, ecn);
  const uint32_t acknowledgement = (flags & Tcp::kAck) != 0 ? SequenceOf(m_receiver.Expected()) : 0;
  const auto offset = static_cast<uint8_t>(length / 4 << 4);
  const uint8_t allFlags = m_echo ? flags | Tcp::kEce : flags;
  const auto window = static_cast<uint16_t>(syn ? std::min(Host().Settings().window->count, kLargestUnscaled)
                                                : ScaledWindow());
  // From the values, because to read the header back would wait for every store before it.
  const uint64_t sum = Host().PseudoHeaderSum(Peer(), wire::Ipv4::kTcp, length + payload) + LocalPort() +
                       RemotePort() + sequence + acknowledgement + (offset << 8 | allFlags) + window;
  auto& tcp = wire::At<Tcp>(*frame, wire::kTransport);
  tcp.ports.source = LocalPort();
  tcp.ports.destination = RemotePort();
  tcp.sequence = sequence;
  tcp.acknowledgement = acknowledgement;
  tcp.offset = offset;
  tcp.flags = allFlags;
  tcp.window = window;
  auto* after = reinterpret_cast<uint8_t*>(&tcp + 1);
  if (syn) {
    WriteSynOptions(after, static_cast<uint16_t>(Host().Settings().mss->count), m_windowScale);
  } else if (options > 0) {
    WriteSackOption(after, *blocks);
  }
  tcp.checksum = wire::Checksum(after, options, sum);
  if (m_plb && m_plb->Label() != 0) wire::SetFlowLabel(*frame, m_plb->Label());

  // A full segment has no room for SACK blocks, so it cannot stand in for the acknowledgement that has them.
  if (blocks != nullptr || !HasBlocksToReport()) {
    m_ackNow = false;
    m_unacknowledged = 0;
    m_ackDeadline = kNever;
  }
  Host().Log().Annotate(*frame, m_flow, payload > 0, m_side == Side::Client);
  if (payload > 0) m_sender->Meter().SentPayload();
  m_out.Announce();
  Host().Send(std::move(frame), Peer());
}

Duration TcpSocket::GiveUpAt() const {
  const Duration patience = Host().Settings().giveUp;
  if (m_state < State::Established) return m_synsSent == 0 ? kNever : m_firstSyn + patience;
  return m_sender->Acknowledged() == m_sender->Sent() ? kNever : m_sender->LastProgress() + patience;
}

void TcpSocket::Arm() { m_alarm.SetNoLaterThan(std::min({RetransmitAt(), GiveUpAt(), m_ackDeadline})); }

void TcpSocket::OnAlarm() {
  const Duration now = Now();
  if (now >= GiveUpAt()) return m_owner.OnFinished(true);
  if (now >= m_ackDeadline) SendAck();
  if (now >= RetransmitAt()) {
    if (m_state < State::Established) {
      OnSynTimeout();
    } else {
      m_sender->OnTimeout();
      if (m_sender->TakeTimeout()) RepathOnTimeout();
      SendWhatMay();
    }
  }
  Arm();
}

}  // namespace weft
