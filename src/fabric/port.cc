#include "fabric/port.h"

#include <ns3/packet.h>
#include <ns3/trace-source-accessor.h>
#include <ns3/uinteger.h>

#include <utility>

#include "fabric/link.h"
#include "fabric/wire/headers.h"
#include "fabric/wire/packets.h"

namespace weft {

struct Port::Traces {
  explicit Traces(Port* port) : departure(Alarm::For<&Port::TraceDepartures>(port)) {}

  ns3::TracedCallback<const Frame&> tx;
  ns3::TracedCallback<const Frame&> rx;
  ns3::TracedCallback<const Frame&, DropReason> drop;
  Alarm departure;  ///< keeps Tx punctual
};

template <class Source>
class Port::TraceAccessor : public ns3::TraceSourceAccessor {
 public:
  explicit TraceAccessor(Source Traces::*source) : m_source(source) {}

  bool ConnectWithoutContext(ns3::ObjectBase* port, const ns3::CallbackBase& callback) const override {
    Of(port).ConnectWithoutContext(callback);
    return true;
  }
  bool Connect(ns3::ObjectBase* port, std::string context, const ns3::CallbackBase& callback) const override {
    Of(port).Connect(callback, context);
    return true;
  }
  bool DisconnectWithoutContext(ns3::ObjectBase* port, const ns3::CallbackBase& callback) const override {
    Of(port).DisconnectWithoutContext(callback);
    return true;
  }
  bool Disconnect(ns3::ObjectBase* port, std::string context,
                  const ns3::CallbackBase& callback) const override {
    Of(port).Disconnect(callback, context);
    return true;
  }

 private:
  Source& Of(ns3::ObjectBase* object) const {
    auto& port = dynamic_cast<Port&>(*object);
    if (!port.m_traces) {
      port.CatchUp(Now());
      port.m_traces = std::make_unique<Traces>(&port);
      port.TraceDepartures();
      port.Refresh();
    }
    return (*port.m_traces).*m_source;
  }

  Source Traces::*m_source;
};

NS_OBJECT_ENSURE_REGISTERED(Port);

ns3::TypeId Port::GetTypeId() {
  const auto access = [](auto source) {
    return ns3::Ptr<const ns3::TraceSourceAccessor>(new TraceAccessor(source), false);
  };
  static const ns3::TypeId id =
      ns3::TypeId("weft::Port")
          .SetParent<Device>()
          .SetGroupName("Weft")
          .AddConstructor<Port>()
          .AddAttribute("Mtu", "The largest payload that ns-3's protocols send", ns3::UintegerValue(1500),
                        ns3::MakeUintegerAccessor(&Device::SetMtu, &Device::GetMtu),
                        ns3::MakeUintegerChecker<uint16_t>())
          .AddTraceSource("Tx", "A frame starts onto the wire", access(&Traces::tx),
                          "weft::Port::FrameCallback")
          .AddTraceSource("Rx", "A frame has arrived", access(&Traces::rx), "weft::Port::FrameCallback")
          .AddTraceSource("Drop", "A frame given to this port is lost", access(&Traces::drop),
                          "weft::Port::DropCallback");
  return id;
}

Port::Port() : m_working(false), m_atHost(false), m_marks(false) {}
Port::~Port() = default;

void Port::DoDispose() {
  m_traces.reset();
  m_arrival.Cancel();
  while (!m_frames.Empty()) m_frames.Pop();
  m_waiting = nullptr;
  m_waitingStarts = kNever;
  m_working = false;
  m_packetWitness.Nullify();
  Device::DoDispose();
}

void Port::SetOwner(PortOwner* owner, PortNumber number) {
  m_owner = owner;
  m_number = number;
  Refresh();
}

void Port::SetHost(PortHost* host, uint16_t hops) {
  CatchUp(Now());
  for (Frame* frame = m_waiting; frame != nullptr; frame = frame->m_next) frame->m_reserved = false;
  m_reservedFrames = m_reservedBytes = 0;
  m_host = host;
  m_ownHops = hops;
  m_atHost = host != nullptr;
}

void Port::SetQueues(PortQueues* queues) {
  m_queues = queues;
  Refresh();
}

void Port::SetExit(PortExit* exit) {
  m_exit = exit;
  Refresh();
}

/// Copies what each end needs to know of the other to where a hop will find it.
void Port::Refresh() {
  if (m_peer == nullptr) return;
  for (Port* end : {this, m_peer}) {
    const Port& far = *end->m_peer;
    end->m_peerOwner = far.m_owner;
    end->m_peerNumber = far.m_number;
    end->m_unusual = end->m_loss > 0 || end->m_traces || far.m_traces || far.m_owner == nullptr ||
                     end->m_queues != nullptr || end->m_exit != nullptr;
  }
}

Port::Limit Port::ToLimit(QueueSize size) {
  const auto amount = static_cast<uint32_t>(std::min<uint64_t>(size.amount, kUnlimited));
  return size.inFrames ? Limit{amount, kUnlimited} : Limit{kUnlimited, amount};
}

void Port::Configure(const LinkProperties& properties) {
  m_rate = properties.rate;
  m_picosecondsPerByte = m_instant ? 0 : 8e12 / static_cast<double>(properties.rate.bitsPerSecond);
  m_delay = m_instant ? 0s : properties.delay;
  m_capacity = ToLimit(properties.queue);
  m_markFrom = properties.ecnThreshold ? ToLimit(*properties.ecnThreshold) : Limit{};
  m_marks = properties.ecnThreshold.has_value();
  m_loss = properties.loss;
  Refresh();
}

void Port::SetCarrier(bool carrier) {
  if (carrier == m_carrier) return;
  m_carrier = carrier;
  if (m_owner != nullptr) return m_owner->OnCarrier(*this);
  NotifyLinkChange();
}

void Port::SetWorking(bool working) {
  m_working = working;
  if (working) return;
  CatchUp(Now());
  m_waited -= WaitingToCome();
  m_arrival.Cancel();
  ForgetWaiting();
  m_busyUntil = Now();
  while (!m_frames.Empty()) Lose(m_frames.Pop(), DropReason::LinkDown);
  if (m_queues != nullptr) m_queues->Flush();
}

inline void Port::LeaveQueue() {
  const Frame& frame = *m_waiting;
  m_waiting = frame.m_next;
  m_waitingStarts = m_waiting != nullptr ? m_waitingEnds : kNever;
  m_waitingEnds = frame.m_moment;
  --m_queuedFrames;
  m_queuedBytes -= static_cast<uint32_t>(frame.Size());
  if (m_atHost && frame.m_reserved) {
    --m_reservedFrames;
    m_reservedBytes -= static_cast<uint32_t>(frame.Size());
  }
  if (m_unusual && m_traces) m_traces->tx(frame);
}

inline void Port::CatchUp(Duration now) {
  while (m_waitingStarts <= now) {
    LeaveQueue();
    Prefetch(m_waiting, sizeof(Frame));
  }
}

/// A frame that has waited long has left the cache, and fetching it takes longer than all else in a hop. So
/// the counts may include frames that have started, as long as that cannot change the fate of `frame`, or
/// make a longest queue. Each frame then leaves the counts when it arrives, and is in the cache anyway.
[[gnu::always_inline]] inline void Port::CatchUpFor(const Frame& frame, Duration now) {
  if (m_unusual || m_marks) return CatchUp(now);
  if (m_busyUntil > now) {
    const bool roomy = m_queuedFrames < std::min<uint64_t>(m_counters.longestQueue, m_capacity.frames) &&
                       m_queuedBytes + frame.Size() <= std::min(m_longestBytes, m_capacity.bytes);
    if (!roomy) CatchUp(now);
  } else if (m_waiting != nullptr) {
    ForgetWaiting();
  }
}

inline void Port::ForgetWaiting() {
  m_waiting = nullptr;
  m_waitingStarts = kNever;
  m_queuedFrames = m_queuedBytes = m_reservedFrames = m_reservedBytes = 0;
}

/// Gives each frame from m_waiting on, and the moment at which it starts, until `goOn` returns false.
/// Measurements use this and not CatchUp, which could change the order of the frames in a capture.
template <class Visitor>
void Port::ForEachWaiting(Visitor goOn) const {
  Duration starts = m_waitingStarts;
  Duration ends = m_waitingEnds;
  for (const Frame* frame = m_waiting; frame != nullptr && goOn(*frame, starts); frame = frame->m_next)
    starts = std::exchange(ends, frame->m_moment);
}

[[gnu::noinline]] void Port::Mark(Frame& frame) {
  if (wire::MarkCongestion(frame)) ++m_counters.marks;
}

/// Whether there is room behind so many frames and bytes. It marks the frame if they are enough for that.
inline bool Port::Admit(Frame& frame, Duration now, uint32_t frames, uint32_t bytes) {
  if (frames >= m_capacity.frames || uint64_t{bytes} + frame.Size() > m_capacity.bytes) return false;
  if (m_busyUntil - now > kLongestTime) return false;
  if (m_marks && (frames >= m_markFrom.frames || bytes >= m_markFrom.bytes)) Mark(frame);
  return true;
}

inline void Port::Enqueue(Frame& frame, Duration now, Duration ends) {
  if (m_waiting == nullptr) {
    m_waiting = &frame;
    m_waitingStarts = m_busyUntil;
    m_waitingEnds = ends;
  }
  ++m_queuedFrames;
  m_queuedBytes += static_cast<uint32_t>(frame.Size());
  m_counters.longestQueue = std::max<uint64_t>(m_counters.longestQueue, m_queuedFrames);
  m_longestBytes = std::max(m_longestBytes, m_queuedBytes);
  m_waited += ByteTime{frame.Size()} * static_cast<uint64_t>((m_busyUntil - now).count());
}

[[gnu::always_inline]] inline void Port::Launch(FramePtr&& frame, Duration now, Duration start, bool waits) {
  const Duration ends = start + WireTime(*frame);
  if (waits) Enqueue(*frame, now, ends);
  frame->m_moment = m_busyUntil = ends;
  if (m_frames.Empty()) {
    m_arrival.SetNeeds(frame.get());
    m_arrival.Set(ends + m_delay);
  } else {
    // An arrival can then schedule the next one without fetching that frame.
    m_frames.Back().m_moment = ends;
  }
  const Frame& sent = *frame;
  m_frames.Push(std::move(frame));
  if (m_unusual && m_traces) {
    if (waits) {
      TraceDepartures();
    } else {
      m_traces->tx(sent);
    }
  }
}

void Port::Feed(FramePtr&& frame) {
  if (!m_working) return Lose(std::move(frame), DropReason::LinkDown);
  if (m_unusual && m_exit != nullptr) m_exit->Leave(*frame, *this);
  if (m_atHost) return FeedAtHost(std::move(frame));
  const Duration now = Now();
  CatchUpFor(*frame, now);
  const bool busy = m_busyUntil > now;
  if (busy && !Admit(*frame, now, m_queuedFrames, m_queuedBytes))
    return Lose(std::move(frame), DropReason::QueueFull);
  Launch(std::move(frame), now, std::max(m_busyUntil, now), busy);
}

inline void Port::FeedAtHost(FramePtr&& frame) {
  if (frame->Notes().hops == m_ownHops) return m_host->Send(std::move(frame), *this);
  FeedOwn(std::move(frame), std::max(m_busyUntil, Now()), false);
}

bool Port::FeedOwn(FramePtr&& frame, Duration start, bool reserved) {
  const Duration now = Now();
  CatchUpFor(*frame, now);
  const bool busy = m_busyUntil > now;
  if (busy && reserved) {
    ++m_reservedFrames;
    m_reservedBytes += static_cast<uint32_t>(frame->Size());
  } else if (busy &&
             !Admit(*frame, now, m_queuedFrames - m_reservedFrames, m_queuedBytes - m_reservedBytes)) {
    Lose(std::move(frame), DropReason::QueueFull);
    return false;
  }
  frame->m_reserved = reserved;
  Launch(std::move(frame), now, start, busy);
  return true;
}

void Port::TransmitReserved(FramePtr&& frame) {
  const Limit capacity = std::exchange(m_capacity, {});
  Feed(std::move(frame));
  m_capacity = capacity;
  if (m_queues != nullptr) SetBacklog(m_backlog);  // the two together may be the longest yet
}

void Port::TraceDepartures() {
  CatchUp(Now());
  m_traces->departure.SetNoLaterThan(m_waitingStarts);
}

void Port::OnArrival() {
  const Duration now = Now();
  Prefetch(m_peerOwner, 128);
  if (m_unusual) {
    CatchUp(now);
  } else if (m_waiting == m_frames.Front()) {
    LeaveQueue();
  }
  FramePtr frame = m_frames.Pop();
  if (const Frame* next = m_frames.Front()) {
    m_arrival.SetNeeds(next);
    m_arrival.Set(std::max(frame->m_moment + m_delay, now));
  }
  ++m_counters.frames;
  m_counters.bytes += frame->Size();
  m_counters.flowBytes += frame->Notes().flow != 0 ? frame->Size() : 0;
  ++frame->Notes().hops;
  if (frame->m_trail != 0 && !m_internal) Frames().TrailOf(*frame)->push_back(m_id);
  if (m_unusual && !ArriveUnusually(frame)) return;
  m_peerOwner->Arrive(std::move(frame), m_peerNumber);
}

/// Returns whether the frame is still to be given to the owner of the far end.
[[gnu::noinline]] bool Port::ArriveUnusually(FramePtr& frame) {
  if (m_loss > 0 && m_random.Uniform() < m_loss) {
    --m_correction;
    ++m_lostOnWire.frames;
    m_lostOnWire.bytes += frame->Size();
    Lose(std::move(frame), DropReason::RandomLoss);
    return false;
  }
  if (m_peer->m_traces) m_peer->m_traces->rx(*frame);
  if (m_peerOwner != nullptr) return true;
  m_peer->HandToNode(std::move(frame));
  return false;
}

[[gnu::noinline]] void Port::Lose(FramePtr&& frame, DropReason reason) {
  ++m_counters.drops;
  if (m_traces) m_traces->drop(*frame, reason);
  Drop(std::move(frame), reason);
}

uint64_t Port::QueuedFrames() {
  CatchUp(Now());
  return m_queuedFrames;
}

uint64_t Port::QueuedBytes() const {
  uint64_t bytes = m_queuedBytes;
  ForEachWaiting([&](const Frame& frame, Duration starts) {
    if (starts > Now()) return false;
    bytes -= frame.Size();
    return true;
  });
  return m_unusual ? bytes + m_backlog : bytes;
}

void Port::SetBacklog(uint64_t bytes) {
  m_waited += ByteTime{m_backlog} * static_cast<uint64_t>((Now() - m_backlogSince).count());
  m_backlog = bytes;
  m_backlogSince = Now();
  m_longestBytes = static_cast<uint32_t>(std::clamp<uint64_t>(QueuedBytes(), m_longestBytes, kUnlimited));
}

/// The part of m_waited that is still in the future.
Port::ByteTime Port::WaitingToCome() const {
  ByteTime sum = 0;
  ForEachWaiting([&](const Frame& frame, Duration starts) {
    if (starts > Now()) sum += ByteTime{frame.Size()} * static_cast<uint64_t>((starts - Now()).count());
    return true;
  });
  return sum;
}

double Port::QueueByteSeconds() const {
  return static_cast<double>(m_waited - WaitingToCome()) * ToSeconds(Duration(1)) +
         static_cast<double>(m_backlog) * ToSeconds(Now() - m_backlogSince);
}

void Port::ResetCounters() {
  RestartQueueFigures();
  m_correction += std::exchange(m_counters, {}).frames;
  m_lostOnWire = {};
}

void Port::RestartQueueFigures() {
  m_longestBytes = 0;
  SetBacklog(m_backlog);
  m_waited = WaitingToCome();
  m_counters.longestQueue = 0;
  ForEachWaiting([&](const Frame& /*frame*/, Duration starts) {
    if (starts > Now()) ++m_counters.longestQueue;
    return true;
  });
}

double Port::Occupancy() {
  if (m_queues != nullptr) return m_queues->Occupancy();
  if (QueuedFrames() == 0) return 0;
  return std::min(1.0, m_capacity.frames != kUnlimited ? 1.0 * m_queuedFrames / m_capacity.frames
                                                       : 1.0 * m_queuedBytes / m_capacity.bytes);
}

const LinkProperties& Port::Properties() const { return m_link->Properties(); }

ns3::Ptr<ns3::Channel> Port::GetChannel() const { return m_link; }

bool Port::SendFrom(ns3::Ptr<ns3::Packet> packet, const ns3::Address& source, const ns3::Address& destination,
                    uint16_t type) {
  if (packet->GetSize() > GetMtu()) return false;
  // An owner takes frames as they are, and has no use for tags.
  const auto convert = m_owner == nullptr ? ToFrameWithTags : ToFrame;
  FramePtr frame = convert(*packet, MacAddressOf(destination), MacAddressOf(source), type);
  if (!m_packetWitness.IsNull()) m_packetWitness(*frame);
  Transmit(std::move(frame));
  return true;
}

void Port::HandToNode(FramePtr&& frame) {
  const wire::Ethernet ethernet = wire::EthernetOf(*frame);
  const ns3::Ptr<ns3::Packet> packet = ToPacket(*frame);
  const MacAddress destination = ethernet.destination;
  if (destination == Mac() || destination.IsGroup()) {
    Deliver(std::move(frame));
  } else {
    Drop(std::move(frame), DropReason::WrongHost);
  }
  HandUp(packet, destination, ethernet.source, ethernet.type);
}

}  // namespace weft
