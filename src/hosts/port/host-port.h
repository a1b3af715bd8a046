#pragma once

#include <boost/container/small_vector.hpp>

#include "engine/fifo.h"
#include "engine/flat-table.h"
#include "fabric/port.h"
#include "hosts/host-settings.h"
#include "hosts/port/jitter.h"
#include "hosts/port/time-scale.h"

namespace weft {

/// What a host's operating system does between its protocols and the wire, under either stack.
///
/// With `back_pressure` it drops only datagrams: the senders of a stream ask how much they have waiting, and
/// hold back. With `jitter` each frame is a little late, but never passes another. A server with several
/// links does both at each of its outer ports, and only for its own frames.
class HostPort final : PortHost {
 public:
  /// One end of a flow, as the port knows it for as long as it lives.
  class Sender {
   public:
    /// Replies are those to a ping. A host's kernel sends them from no socket, so the port does not list
    /// them. A Card is RDMA's: no operating system stands in its way, so it has no jitter and loses nothing.
    enum class Kind : uint8_t { Stream, Datagrams, Replies, Card };

    /// What a Card's sender hears.
    class Listener {
     public:
      virtual ~Listener() = default;
      /// A frame that had to wait, in the port's queues or for ARP, has started onto the wire or is lost.
      virtual void OnLeft() = 0;
    };

    Sender(HostPort& port, FlowId flow, Kind kind, Listener* listener = nullptr);
    Sender(const Sender&) = delete;
    Sender& operator=(const Sender&) = delete;
    ~Sender();

    void FetchAhead() const {
      if (!m_starts.empty()) Prefetch(&m_starts.front(), 1);
    }
    /// Spares the port a search for the sender of the next frame.
    void Announce() { m_port.m_latest = this; }
    /// Call before a segment is sent. `end` is the offset after it, or 0 if it has been sent before.
    void AnnounceSegment(size_t payload, uint64_t end) {
      if (payload == 0) return;
      if (m_unplacedUntil <= Now()) m_unplaced = 0;
      if (end != 0) m_path.OnNewData(end, payload, m_unplaced);
      ++m_unplaced;
      m_unplacedUntil = Now() + m_port.m_transit;
    }
    void OnAcknowledged(uint64_t upTo) {
      if (m_path.OnAcknowledged(upTo, m_port.m_mostJitter)) m_jitter = {};
    }
    /// Call before a datagram of a steady stream is sent.
    void AnnounceDatagram();

    /// How many of its segments have yet to start onto the wire.
    size_t Waiting() {
      const Duration now = Now();
      while (!m_starts.empty() && m_starts.front() <= now) m_starts.pop_front();
      return m_starts.size() + m_held + (now < m_unplacedUntil ? m_unplaced : 0);
    }
    /// When to look again, if Waiting has reached `limit`. A quarter of it leaves first, which saves events.
    Duration RoomAt(size_t limit) const;
    /// When its last frame of any kind starts, or started, onto the wire.
    Duration LastStart() const {
      return m_held > 0 ? std::max(m_lastStart, Now() + m_patience) : m_lastStart;
    }
    /// For datagrams: when to look again if a lossless queue holds too many of them, and otherwise 0.
    Duration BlockedUntil() const { return m_held >= m_port.m_smallQueue ? Now() + m_patience : 0s; }

    /// Whether a frame of its own waits for the port or for ARP, so that the Listener is yet to hear of it.
    bool IsWaiting() const { return m_held > 0 || m_awaitsAddress; }
    /// Says whether the frame that it is about to send, or has last sent, waits for ARP.
    void AwaitAddress(bool waits) { m_awaitsAddress = waits; }

   private:
    friend class HostPort;

    HostPort& m_port;
    FlowId m_flow;
    Kind m_kind;
    bool m_awaitsAddress = false;
    uint32_t m_held = 0;      ///< frames with payload in the port's PortQueues
    uint32_t m_unplaced = 0;  ///< segments that are on their way to a port, through the switch in a server
    Duration m_unplacedUntil{0};
    Duration m_lastStart{0};
    TimeScale m_path;
    Duration m_age{0};  ///< the time scale of datagrams
    Duration m_lastDatagram = kNever;
    Fifo<Duration> m_starts;  ///< earliest first
    Jitter m_jitter;
    Duration m_patience{0};  ///< a quarter of the wait that the last held frame could expect
    Listener* m_listener;
  };

  /// `settings` must be resolved.
  HostPort(Port& port, const HostSettings& settings, Random random);
  HostPort(const HostPort&) = delete;
  HostPort& operator=(const HostPort&) = delete;
  ~HostPort() override;

  /// Of the host's fastest link.
  Rate LineRate() const;

 private:
  struct Outlet {
    ns3::Ptr<Port> port;
    Duration lateness{0};  ///< of the last frame
  };

  void Send(FramePtr&& frame, Port& port) override;
  bool HoldsBack(const Frame& frame) override { return HoldsBack(SenderOf(frame.Notes().flow)); }
  void OnHeld(const Frame& frame, const Port& port, size_t place) override;
  void OnLeft(const FrameNotes& notes) override;
  Sender* SenderOf(FlowId flow);
  bool HoldsBack(const Sender* sender) const;
  Duration JitterOf(Duration due, Duration wire, Sender* sender);

  Sender* m_latest = nullptr;
  bool m_pushesBack;
  Duration m_mostJitter;
  double m_jitterShare;
  Duration m_transit{1};  ///< by then a frame has reached its port, if it ever will
  uint64_t m_smallQueue;
  Random m_random;
  Jitter m_jitter;  ///< of frames with no payload
  boost::container::small_vector<Outlet, 1> m_outlets;
  FlatTable<Sender*> m_senders;
};

}  // namespace weft
