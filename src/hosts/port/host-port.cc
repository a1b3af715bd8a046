#include "hosts/port/host-port.h"

#include "fabric/switch.h"

namespace weft {

HostPort::Sender::Sender(HostPort& port, FlowId flow, Kind kind, Listener* listener)
    : m_port(port), m_flow(flow), m_kind(kind), m_listener(listener) {
  if (kind != Kind::Replies) port.m_senders[flow] = this;
}

HostPort::Sender::~Sender() {
  m_port.m_senders.Erase(m_flow);
  if (m_port.m_latest == this) m_port.m_latest = nullptr;
}

/// The time scale is the stream's age, until its jitter can span the gap between two datagrams.
void HostPort::Sender::AnnounceDatagram() {
  Announce();
  const Duration last = std::exchange(m_lastDatagram, Now());
  if (last == kNever || m_port.m_jitterShare == 0) return;
  const Duration gap = Now() - last;
  m_age = FromSeconds(std::min(ToSeconds(m_age + gap), ToSeconds(gap) / m_port.m_jitterShare));
}

Duration HostPort::Sender::RoomAt(size_t limit) const {
  if (m_held > 0) return Now() + m_patience;
  if (m_starts.size() < limit) return m_unplacedUntil;
  return m_starts[m_starts.size() - limit + limit / 4];
}

HostPort::HostPort(Port& port, const HostSettings& settings, Random random)
    : m_pushesBack(settings.PushesBack()),
      m_mostJitter(settings.jitter.value_or(0s)),
      m_jitterShare(settings.jitterShare.value_or(0)),
      m_smallQueue(settings.smallQueue),
      m_random(random) {
  const Switch* inner = InnerSwitch(port);
  if (inner == nullptr) {
    m_outlets.push_back({&port});
  } else {
    m_transit += inner->Delay();
    for (PortNumber number = 1; number <= inner->PortCount(); ++number) {
      if (!inner->GetPort(number).IsInternal()) m_outlets.push_back({&inner->GetPort(number)});
    }
  }
  const auto isPlain = [](const Outlet& outlet) { return outlet.port->Queues() == nullptr; };
  if (!settings.IsLinux() && m_mostJitter == 0s && std::all_of(m_outlets.begin(), m_outlets.end(), isPlain))
    m_outlets.clear();
  for (const Outlet& outlet : m_outlets) outlet.port->SetHost(this, inner == nullptr ? 0 : 1);
}

HostPort::~HostPort() {
  for (const Outlet& outlet : m_outlets) outlet.port->SetHost(nullptr);
}

Rate HostPort::LineRate() const {
  Rate rate{1};
  for (const Outlet& outlet : m_outlets) rate = std::max(rate, outlet.port->GetRate());
  return rate;
}

inline HostPort::Sender* HostPort::SenderOf(FlowId flow) {
  if (m_latest == nullptr || m_latest->m_flow != flow) {
    Sender** found = m_senders.Find(flow);
    m_latest = found != nullptr ? *found : nullptr;
  }
  return m_latest;
}

inline bool HostPort::HoldsBack(const Sender* sender) const {
  const Sender::Kind kind = sender != nullptr ? sender->m_kind : Sender::Kind::Stream;
  return kind == Sender::Kind::Card || (m_pushesBack && kind != Sender::Kind::Datagrams);
}

void HostPort::OnHeld(const Frame& frame, const Port& port, size_t place) {
  Sender* sender = frame.Notes().data ? SenderOf(frame.Notes().flow) : nullptr;
  if (sender == nullptr) return;
  ++sender->m_held;
  sender->m_awaitsAddress = false;
  if (sender->m_unplaced > 0) --sender->m_unplaced;
  sender->m_patience = port.WireTime(frame) * static_cast<int64_t>(place / 4 + 1);
}

void HostPort::OnLeft(const FrameNotes& notes) {
  Sender* sender = notes.data ? SenderOf(notes.flow) : nullptr;
  if (sender == nullptr || sender->m_held == 0) return;
  --sender->m_held;
  if (sender->m_listener != nullptr) sender->m_listener->OnLeft();
}

[[gnu::flatten]] void HostPort::Send(FramePtr&& frame, Port& port) {
  const FrameNotes notes = frame->Notes();
  Sender* sender = SenderOf(notes.flow);
  if (sender != nullptr && sender->m_kind == Sender::Kind::Card) {
    port.FeedOwn(std::move(frame), std::max(Now(), port.BusyUntil()), true);
    if (std::exchange(sender->m_awaitsAddress, false)) sender->m_listener->OnLeft();
    return;
  }
  const bool datagram = sender != nullptr && sender->m_kind == Sender::Kind::Datagrams;
  Duration& lateness = m_outlets[m_outlets.size() == 1 ? 0 : port.Number() - 1].lateness;
  // PortQueues give up a frame only as the one before it ends. It is then late already, and cannot go sooner.
  const bool queued = port.BusyUntil() == Now() && port.Queues() != nullptr;
  const Duration due = queued ? Now() - lateness : std::max(Now(), port.BusyUntil() - lateness);
  const Duration wire = port.WireTime(*frame);
  // A clock that is fast makes up for lost time, but only by a little in each frame.
  const Duration start = std::max(due + JitterOf(due, wire, notes.data ? sender : nullptr),
                                  queued ? Now() : port.BusyUntil() - wire / Jitter::kSlowness);
  if (!port.FeedOwn(std::move(frame), start, HoldsBack(sender))) return;
  lateness = start - due;
  if (sender == nullptr) return;
  sender->m_lastStart = std::max(sender->m_lastStart, due);
  if (!notes.data || datagram) return;
  sender->m_path.OnPlaced(start);
  if (sender->m_unplaced > 0) --sender->m_unplaced;
  // A frame starts before an earlier one if the flow has moved to a port with a shorter queue.
  if (m_pushesBack && due > Now()) InsertInOrder(sender->m_starts, due);
}

Duration HostPort::JitterOf(Duration due, Duration wire, Sender* sender) {
  if (m_mostJitter == 0s) return 0s;
  const auto shareOf = [&](Duration scale) {
    return std::min(m_mostJitter,
                    Duration(static_cast<int64_t>(m_jitterShare * static_cast<double>(scale.count()))));
  };
  if (m_jitterShare == 0)
    return (sender != nullptr ? sender->m_jitter : m_jitter).At(due, m_mostJitter, m_random);
  // So little can do no more than separate frames that would tie, which takes no clock.
  if (sender == nullptr) return Duration(m_random.Below(shareOf(wire).count() + 1));
  const Duration scale = std::max({wire, sender->m_path.Get(), sender->m_age});
  return sender->m_jitter.At(due, sender->m_path.MetQueue() ? m_mostJitter : shareOf(scale), m_random);
}

}  // namespace weft
