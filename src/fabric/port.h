#pragma once

#include <limits>
#include <utility>
#include <vector>

#include "engine/clock.h"
#include "engine/random.h"
#include "fabric/device.h"
#include "fabric/ledger.h"
#include "fabric/link-properties.h"
#include "fabric/waiting-frames.h"

namespace weft {

class Link;
class Port;
struct Arrival;
struct QueueCommons;

/// Counts from 1 within a node.
using PortNumber = uint16_t;

/// What the owner of a port foresees for a frame that will soon arrive.
struct Forecast {
  Port* const* out = nullptr;  ///< where it keeps the port on which it will probably send a frame
  bool more = false;           ///< it has more to fetch, once what it has asked for has come
};

/// What a port belongs to: a switch or a host.
class alignas(64) PortOwner {
 public:
  virtual ~PortOwner() = default;
  virtual void Arrive(FramePtr&& frame, PortNumber in) = 0;
  /// In a large network, this is called shortly before Arrive, to ask for memory with Prefetch. It is called
  /// with the steps 0 to 3 for as long as it has `more`, but any step may be left out, and other frames
  /// arrive in between. The owner's first 128 bytes are at hand. It must change nothing that a result depends
  /// on.
  virtual Forecast Foresee(const Frame& /*frame*/, PortNumber /*in*/, unsigned /*step*/) const { return {}; }
  /// Port::HasCarrier has changed.
  virtual void OnCarrier(Port& /*port*/) {}
  /// The switch or host itself. One that only stands in front of it, as a tap does, must give that one.
  virtual PortOwner& RealOwner() { return *this; }
};

/// Queues that stand before a port's own, and choose which frame it gets next.
class PortQueues {
 public:
  virtual ~PortQueues() = default;
  /// Ends with Port::Feed or Port::Lose. Port::SetBacklog is to be told what the queues hold.
  virtual void Enqueue(FramePtr&& frame) = 0;
  /// The link has failed.
  virtual void Flush() = 0;
  /// As Port::Occupancy, of the queue that the port was last fed from.
  virtual double Occupancy() const = 0;

  /// For Port::TransmitReserved. If it returns false, the frame goes past these queues.
  virtual bool EnqueueReserved(FramePtr& /*frame*/) { return false; }
  /// What other queues need to take the place of these; may be null.
  virtual const QueueCommons* Commons() const { return nullptr; }
  /// If so, the pause frames that reach the port go to OnPause, and not to its owner.
  virtual bool ObeysPauses() const { return false; }
  virtual void OnPause(const Frame& /*frame*/) {}
  /// The port has got its carrier back.
  virtual void OnCarrier() {}
};

/// Sees each frame just before it joins a port's own queue, and may change it.
class PortExit {
 public:
  virtual ~PortExit() = default;
  virtual void Leave(Frame& frame, Port& port) = 0;
};

/// The host whose machine a port is part of. It decides how the frames that it has made itself are sent.
class PortHost {
 public:
  virtual ~PortHost() = default;
  /// Ends with Port::FeedOwn.
  virtual void Send(FramePtr&& frame, Port& port) = 0;

  // At a port with PortQueues, Send is called as a frame leaves them.

  /// Whether the frame's sender waits for room, so that the queues must not drop it.
  virtual bool HoldsBack(const Frame& /*frame*/) { return false; }
  /// Such a frame has to wait, at that `place` of its queue.
  virtual void OnHeld(const Frame& /*frame*/, const Port& /*port*/, size_t /*place*/) {}
  /// It has been sent or lost.
  virtual void OnLeft(const FrameNotes& /*notes*/) {}
};

/// What one direction of a link has carried. In a divided run a node cannot read this of its own port,
/// because the far end does the counting.
struct PortCounters {
  uint64_t frames = 0;        ///< that reached the far end of the wire, or were lost on it at random
  uint64_t bytes = 0;         ///< of those, with FCS
  uint64_t flowBytes = 0;     ///< of those that belong to a flow
  uint64_t longestQueue = 0;  ///< in frames
  uint64_t marks = 0;
  uint64_t drops = 0;  ///< at the queue, on the wire, or because the link was down

  /// With preamble and gap.
  uint64_t WireBytes() const { return bytes + frames * Frame::kPreambleAndGap; }
};

/// The part of those frames that was lost at random, on the wire.
struct WireLosses {
  uint64_t frames = 0;
  uint64_t bytes = 0;
};

/// One end of a full-duplex Ethernet link: a drop-tail queue and a transmitter.
///
/// A queue that serves in order knows, as a frame joins it, when that frame will leave. So a hop costs one
/// event, the arrival at the far end, and the length of the queue is brought up to date when it is needed.
/// Under a WindowLoop the port hands each frame at once to the Part of its far end. Otherwise it keeps its
/// frames in a list, and sets an alarm for the first.
///
/// A port with no owner is an ordinary ns3::NetDevice, which turns packets into frames and back.
class Port final : public Device {
 public:
  static ns3::TypeId GetTypeId();
  Port();
  ~Port() override;

  /// A frame will soon be sent here. It only fetches memory ahead.
  void Expect() const { Prefetch(&m_busyUntil, 128); }
  /// Queues the frame, or drops it.
  void Transmit(FramePtr&& frame) {
    if (m_plain) return FeedPlainly(std::move(frame));
    TransmitOtherwise(std::move(frame));
  }
  /// The same, past any PortQueues.
  void Feed(FramePtr&& frame);
  /// The same, with room kept for it however full the queue is. It still waits its turn, but
  /// where there are priorities it goes before them all.
  void TransmitReserved(FramePtr&& frame);

  /// Feed, for a PortHost. The frame starts onto the wire at `start`, which may be a little before BusyUntil.
  /// A `reserved` frame is neither marked nor dropped, and takes no room from others. Returns false if the
  /// frame is lost.
  bool FeedOwn(FramePtr&& frame, Duration start, bool reserved);
  /// How long the frame occupies the link.
  Duration WireTime(const Frame& frame) const { return WireTimeOf(frame.Length()); }

  /// The host gets the frames that have crossed `hops` links: none, or the one inside a server that relays.
  void SetHost(PortHost* host, uint16_t hops = 0);
  /// For a WindowLoop or a Division, before any frame is sent. `part` is that of the far end, or kNoPart.
  void LeadTo(uint16_t part);
  static constexpr uint16_t kNoPart = 0xffff;
  /// The host that has made this frame, if it is the port's own.
  PortHost* HostOf(const Frame& frame) const { return frame.Notes().hops == m_ownHops ? m_host : nullptr; }
  /// For the port of a host that moves, whose own link is about to go down. From now on `standIn`, which may
  /// be this port again, sends the host's frames and receives for it. The host sees no loss of carrier.
  void Divert(Port& standIn);
  /// This port, or the one that it is diverted to.
  Port& InUse() { return m_unusual && m_standIn != nullptr ? *m_standIn : *this; }
  void SetQueues(PortQueues* queues);
  PortQueues* Queues() const { return m_queues; }
  void SetExit(PortExit* exit);

  /// Marks congestion on a frame that is meant for this port, if its sender can react to that.
  void Mark(Frame& frame);
  /// Drops a frame that was meant for this port, and counts it here.
  void Lose(FramePtr&& frame, DropReason reason);

  void SetOwner(PortOwner* owner, PortNumber number);
  PortOwner* Owner() const { return m_owner; }
  PortNumber Number() const { return m_number; }
  /// What a Trail holds for a frame that this port sent: twice the link's index, plus one at its second end.
  uint32_t Id() const { return m_id; }
  Port* Peer() const { return m_peer; }
  /// What this end believes, which lags a loss of carrier and misses a silent failure.
  bool HasCarrier() const { return m_carrier; }
  /// Whether what it sends gets onto the wire. Only the fabric may ask, for no node could know that.
  bool IsWorking() const { return m_working; }
  /// Whether it joins a server to the switch inside it.
  bool IsInternal() const { return m_internal; }
  /// Whether it leads to a medium whose stations hear each other, as some of ns-3's own devices do.
  bool IsShared() const { return m_shared; }
  void SetShared(bool shared) { m_shared = shared; }
  Rate GetRate() const { return m_rate; }

  void SetQueue(QueueSize size) { m_capacity = ToLimit(size); }
  /// The frames that wait, not counting the one being sent.
  uint64_t QueuedFrames();
  /// Their bytes, with those in any PortQueues.
  uint64_t QueuedBytes() const;
  /// What it has yet to put on the wire, with preambles, gaps and the rest of the frame that is being sent.
  /// It costs far less to ask than QueuedBytes.
  double UnsentBytes() const {
    const Duration left = m_busyUntil - Now();
    const double own = left > 0s ? static_cast<double>(left.count()) / m_picosecondsPerByte : 0;
    return m_unusual ? own + static_cast<double>(m_backlog + m_backlogFrames * Frame::kPreambleAndGap) : own;
  }
  /// The PortQueues now hold this much.
  void SetBacklog(uint64_t bytes, uint64_t frames = 0);
  /// The share of the queue that the frames fill, in frames or in bytes, whichever limits it.
  double Occupancy();
  /// When the last frame that it has been given will have left.
  Duration BusyUntil() const { return m_busyUntil; }
  const LinkProperties& Properties() const;
  const PortCounters& Counters() const { return m_counters; }
  const WireLosses& LostOnWire() const { return m_lostOnWire; }
  void ResetCounters();
  /// The most that QueuedBytes has been, and its integral over time.
  uint64_t LongestQueueBytes() const { return m_longest.bytes; }
  double QueueByteSeconds() const;
  /// From now on, the figures of the queue leave out what has been. No scheme reads them.
  void RestartQueueFigures();
  /// Grows with each frame that arrives.
  uint64_t FramesReceived() const {
    return m_peer == nullptr ? 0 : m_peer->m_counters.frames + m_peer->m_correction;
  }

  /// The signatures of the trace sources: Tx (a frame starts onto the wire), Rx, and Drop.
  using FrameCallback = void (*)(const Frame&);
  using DropCallback = void (*)(const Frame&, DropReason);

  /// Passes a frame to the protocols of the ns3::Node.
  void HandToNode(FramePtr&& frame);
  /// Lets the owner annotate the frames that the node's protocols send.
  void SetPacketWitness(ns3::Callback<void, Frame&> witness) { m_packetWitness = witness; }

  ns3::Ptr<ns3::Channel> GetChannel() const override;
  bool IsLinkUp() const override { return m_carrier; }
  bool SendFrom(ns3::Ptr<ns3::Packet> packet, const ns3::Address& source, const ns3::Address& destination,
                uint16_t type) override;

 private:
  friend class Link;
  friend class Part;
  static constexpr uint32_t kUnlimited = std::numeric_limits<uint32_t>::max();

  /// Bytes times picoseconds. 64 bits would hold a queue of a megabyte for only 18 seconds.
  using ByteTime = __uint128_t;

  /// A limit on the frames that wait, or on their bytes.
  struct Limit {
    uint32_t frames = kUnlimited;
    uint32_t bytes = kUnlimited;
  };

  /// The trace sources exist only once someone connects, so that the data path tests one flag.
  struct Traces;

  void DoDispose() override;
  static Limit ToLimit(QueueSize size);
  Duration WireTimeOf(size_t length) const {
    const auto bytes = static_cast<int32_t>(length + Frame::kFcsLength + Frame::kPreambleAndGap);
    // NOLINTNEXTLINE(bugprone-incorrect-roundings): it is never negative, and llround is a library call
    return Duration(static_cast<int64_t>(bytes * m_picosecondsPerByte + 0.5));
  }

  // port-changes.cc
  void Configure(const LinkProperties& properties);
  void SetTiming(Rate rate, Duration delay);
  /// Takes the frames that have yet to arrive out of their Part or the list, the earliest first.
  std::vector<Arrival> TakeArrivals();
  /// Puts them back. The last `retimed` of them may have got other times.
  void PutArrivals(const std::vector<Arrival>& arrivals, size_t retimed);

  void SetCarrier(bool carrier);
  /// Loses what is queued and on the wire, and all that is sent until the link works again.
  void SetWorking(bool working);

  bool Admit(Frame& frame, Duration now, uint32_t frames, uint32_t bytes);
  void Enqueue(const Frame& frame, Duration now, Duration ends, bool reserved);
  template <bool kPlain>
  void Launch(FramePtr&& frame, Duration now, Duration start, bool reserved);
  void AddToList(FramePtr&& frame, Duration ends);
  void FeedPlainly(FramePtr&& frame);
  void TransmitOtherwise(FramePtr&& frame);
  void FeedAtHost(FramePtr&& frame);
  void CatchUp(Duration now);
  bool IsRoomyFor(const Frame& frame) const;
  void CatchUpFor(const Frame& frame, Duration now);
  ByteTime WaitingToCome() const;
  void StartTracing();
  void TraceDepartures();
  struct Unstarted {
    uint64_t bytes;
    uint32_t frames;
  };
  /// The frames in m_waiting whose turn on the wire has not come.
  Unstarted NotStarted() const;
  uint64_t WithBacklog(uint64_t bytes) const { return m_unusual ? bytes + m_backlog : bytes; }
  void OnArrival();
  [[gnu::always_inline]] void Land(FramePtr&& frame) {
    ++m_counters.frames;
    m_counters.bytes += frame->Size();
    m_counters.flowBytes += frame->Notes().flow != 0 ? frame->Size() : 0;
    ++frame->Notes().hops;
    if (frame->m_trail != 0 && !m_internal) ExtendTrail(*frame);
    if (m_arrivesUnusually && !ArriveUnusually(frame)) return;
    m_peerOwner->Arrive(std::move(frame), m_peerNumber);
  }
  void ExtendTrail(const Frame& frame) const;
  bool ArriveUnusually(FramePtr& frame);
  void Refresh();
  void NoteManner();

  // A hop needs three cache lines. The first serves every frame that is sent.
  alignas(64) Duration m_busyUntil{0};
  Duration m_delay{0};
  double m_picosecondsPerByte = 0;
  PortHost* m_host = nullptr;
  uint32_t m_id = 0;
  uint32_t m_peerNode = kWholeRun;
  uint16_t m_peerPart = kNoPart;
  uint8_t m_ownHops = 0;
  bool m_hasWaited = false;  ///< m_waiting may not be empty
  bool m_plain = false;      ///< working, under a WindowLoop, and neither a host's nor unusual
  bool m_carrier = false;
  bool m_marks = false;
  bool m_unusual = true;  ///< not working, or traced, or with queues or an exit
  Limit m_capacity;
  Limit m_longest{0, 0};

  // The second serves the frames that wait.
  ByteTime m_waited = 0;  ///< the whole wait of each frame counts as it joins the queue
  WaitingFrames m_waiting;

  // The third serves their arrival, and so belongs to the thread of the far end.
  alignas(64) PortCounters m_counters;
  PortOwner* m_peerOwner = nullptr;
  PortNumber m_peerNumber = 0;
  bool m_arrivesUnusually = false;  ///< the link is lossy, or the far end is traced, pauses or has no owner
  bool m_peerObeys = false;
  bool m_internal = false;

  alignas(64) FrameQueue m_frames;  ///< the list: those on the wire, then those that wait
  Alarm m_arrival = Alarm::For<&Port::OnArrival>(this);
  Limit m_markFrom;
  uint64_t m_backlog = 0;
  uint64_t m_backlogFrames = 0;
  Duration m_backlogSince{0};  ///< m_waited has the backlog until then
  uint64_t m_correction = 0;   ///< added to the count of frames, it gives those that the peer has got
  Port* m_peer = nullptr;
  PortOwner* m_owner = nullptr;
  PortQueues* m_queues = nullptr;
  PortExit* m_exit = nullptr;
  Link* m_link = nullptr;
  Port* m_standIn = nullptr;
  Rate m_rate;
  double m_loss = 0;
  Random m_random;
  WireLosses m_lostOnWire;
  PortNumber m_number = 0;
  bool m_working = false;
  bool m_instant = false;
  bool m_shared = false;
  std::unique_ptr<Traces> m_traces;
  ns3::Callback<void, Frame&> m_packetWitness;
};

}  // namespace weft
