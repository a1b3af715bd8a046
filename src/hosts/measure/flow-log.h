#pragma once

#include <functional>
#include <vector>

#include "engine/clock.h"
#include "engine/flat-table.h"
#include "fabric/ledger.h"
#include "hosts/measure/frame-copies.h"
#include "hosts/measure/throughput-windows.h"
#include "hosts/measure/time-series.h"
#include "traffic/flow.h"

namespace weft {

enum class FlowStatus : uint8_t { Unfinished, Completed, Failed };

/// Serial numbers wrap.
constexpr bool IsLaterSerial(uint32_t serial, uint32_t other) {
  return static_cast<int32_t>(serial - other) > 0;
}

/// What happened to one flow. Moments count from the log's time 0, and are kNever until they come.
struct alignas(64) FlowRecord {
  // What every packet needs is in the first two cache lines.
  uint64_t deliveredBytes = 0;
  uint64_t sentPackets = 0;  ///< with payload, retransmissions included
  Duration lastDelivery = kNever;
  Duration longestGap{0};
  FlowStatus status = FlowStatus::Unfinished;
  bool wantsTrail = true;
  bool followed = false;     ///< its latest path is kept, even once it has ended
  bool interrupted = false;  ///< it has yet to recover from a failure
  /// Of the frames with payload, first from the destination and then from the source: how many were sent, and
  /// the latest of them that has arrived.
  std::array<uint32_t, 2> serialSent{};
  std::array<uint32_t, 2> serialArrived{};
  uint64_t acknowledgedBytes = 0;
  Duration lastAcknowledgement = kNever;
  uint64_t roundTrips = 0;  ///< that the source has timed
  double roundTripSum = 0;  ///< in picoseconds
  Duration longestRoundTrip{0};

  uint32_t pathLength = 0;
  uint64_t pathOffset = 0;
  uint64_t lostPackets = 0;
  /// Copies that switches have made of its frames, less those that have ended: first without payload, then
  /// with.
  std::array<uint32_t, 2> spareCopies{};
  uint64_t replies = 0;
  Duration firstArrival = kNever;
  Duration end = kNever;
  Duration lastCutOff = kNever;  ///< when it last lost a frame, other than in an ordinary way

  /// While it is `interrupted`, the last of each that is too early to end that.
  std::array<uint32_t, 2> serialOfLoss{};
  Duration lastSkip = kNever;  ///< when one last arrived while the one before it had not
  uint64_t reorderedPackets = 0;
  Duration longestMeasuredEcho{0};  ///< the same for pings, but MeasuredPeriod starts it again
  uint32_t timeouts = 0;

  // Time that was lost to the hosts and not to the network.
  Duration arpWait{0};
  Duration arpRetryWait{0};  ///< the part of it in which a request had to be repeated
  Duration arpWaitingSince = kNever;
  Duration synWait{0};     ///< for the timeouts of a handshake
  Duration windowWait{0};  ///< for the receive window, while no queue stood on the path

  void NoteRoundTrip(Duration time) {
    ++roundTrips;
    roundTripSum += static_cast<double>(time.count());
    longestRoundTrip = std::max(longestRoundTrip, time);
  }
  /// Whether it has completed, and its senders know that.
  bool IsAcknowledged() const {
    return status == FlowStatus::Completed && acknowledgedBytes >= deliveredBytes;
  }
};

/// The frames that one flow has lost for one reason.
struct FlowLoss {
  DropReason reason;
  uint64_t packets = 0;  ///< with payload
  uint64_t lately = 0;   ///< of any kind, in the last silence in which it lost any
  Duration first{0};
  Duration last{0};
};

/// The measurements of a run's flows, from its construction on.
class FlowLog final : public FlowWitness {
 public:
  class Listener {
   public:
    virtual ~Listener() = default;
    /// A frame of the flow is lost, with all its copies.
    virtual void OnLoss(FlowId /*flow*/, DropReason /*reason*/) {}
    /// The same, for a listener that needs to know which frame.
    virtual void OnLossOf(const FrameNotes& notes, DropReason reason) { OnLoss(notes.flow, reason); }
    /// Data that was sent after `serialOfLoss` has arrived, so the flow is no longer `interrupted`.
    virtual void OnRecovered(FlowId flow) = 0;
  };

  /// Deliveries are summed over intervals of `interval`, or of a width that suits the run if that is 0. The
  /// first begins at `trafficStart`, before which no flow may start.
  FlowLog(const Workload& workload, Duration interval, Duration trafficStart = 0s);
  FlowLog(const FlowLog&) = delete;
  FlowLog& operator=(const FlowLog&) = delete;
  ~FlowLog() override;

  const Workload& GetWorkload() const { return m_workload; }
  const Flow& FlowOf(FlowId id) const { return m_workload.flows[id - 1]; }
  FlowKind KindOf(FlowId id) const { return m_workload.ProfileOf(FlowOf(id)).kind; }
  FlowRecord& operator[](FlowId id) { return m_records[id - 1]; }
  const FlowRecord& operator[](FlowId id) const { return m_records[id - 1]; }
  /// The simulator's time at the log's time 0.
  Duration Epoch() const { return m_epoch; }
  Duration Elapsed() const { return Now() - m_epoch; }

  /// Marks a frame that a host is about to send as part of a flow.
  void Annotate(Frame& frame, FlowId id, bool data, bool fromSource) {
    frame.Notes().flow = id;
    frame.Notes().data = data;
    if (!data) frame.Notes().serial = ++m_serialWithoutData;
    if (!data || id == 0) return;
    frame.Notes().afterLoss = (*this)[id].interrupted;
    frame.Notes().serial = 2 * ++(*this)[id].serialSent[fromSource ? 1 : 0] + (fromSource ? 1 : 0);
    if (fromSource && (*this)[id].wantsTrail) Frames().StartTrail(frame);
  }

  /// A frame has reached the host that it was for.
  void NoteArrival(const Frame& frame) {
    if (const Trail* trail = Frames().TrailOf(frame)) NotePath(frame.Notes().flow, *trail);
    if (frame.Notes().data && frame.Notes().flow != 0) NoteOrder(frame.Notes());
    if (m_copies.Any() && m_copies.NoteArrival(frame.Notes())) --SpareCopiesOf(frame.Notes());
  }

  /// An application has got payload.
  void NoteDelivery(FlowId id, uint64_t bytes) {
    FlowRecord& record = (*this)[id];
    const Duration now = Elapsed();
    if (record.lastDelivery != kNever)
      record.longestGap = std::max(record.longestGap, now - record.lastDelivery);
    record.lastDelivery = now;
    record.deliveredBytes += bytes;
    m_throughput.Add(now, bytes);
    m_windows.Add(now, bytes);
  }

  /// A TCP sender has learnt that payload has arrived.
  void NoteAcknowledged(FlowId id, uint64_t bytes) {
    (*this)[id].acknowledgedBytes += bytes;
    (*this)[id].lastAcknowledgement = Elapsed();
  }

  /// A frame of the flow has to wait for ARP, or waits no longer. `id` may be 0.
  void BeginArpWait(FlowId id);
  void EndArpWait(FlowId id, bool retried);

  /// The flow has completed or failed.
  void NoteEnd(FlowId id, FlowStatus status);

  /// None once the flow has completed.
  std::vector<FlowLoss> LossesOf(FlowId id) const;

  /// The path of the flow's first data frame to arrive.
  Trail FirstPath(FlowId id) const;
  /// Keeps LatestPath up to date for this flow.
  void Follow(FlowId id);
  /// Keeps it for every flow while that is active, which slows the run a little.
  void FollowActive() { m_followActive = true; }
  Trail LatestPath(FlowId id) const;
  template <class Visitor>
  void ForEachLatestPath(Visitor visit) {
    m_latestPaths.ForEach([&](uint64_t id, const Trail& path) { visit(static_cast<FlowId>(id), path); });
  }

  const TimeSeries& Throughput() const { return m_throughput; }
  ThroughputWindows& Windows() { return m_windows; }
  const ThroughputWindows& Windows() const { return m_windows; }

  void SetListener(Listener* listener) { m_listener = listener; }
  /// `notify` is called when a flow loses a packet with payload.
  void SetLossHandler(std::function<void(FlowId)> notify) { m_onLoss = std::move(notify); }
  /// That of the latest frame without payload, of any flow.
  uint32_t SerialWithoutData() const { return m_serialWithoutData; }
  void OnCopied(const FrameNotes& notes) override;
  void OnDropped(const FrameNotes& notes, DropReason reason) override;
  void OnRemembered(const FrameNotes& notes) override { m_copies.Pin(notes); }
  void OnSentAgain(const FrameNotes& notes) override;
  void OnForgotten(const FrameNotes& notes) override { m_copies.Unpin(notes); }

 private:
  void NotePath(FlowId id, const Trail& trail);
  void NoteLoss(const FrameNotes& notes, DropReason reason);
  uint32_t& SpareCopiesOf(const FrameNotes& notes) {
    return (*this)[notes.flow].spareCopies[notes.data ? 1 : 0];
  }

  /// RFC 4737: a packet is reordered if one that was sent after it has arrived before it.
  void NoteOrder(const FrameNotes& notes) {
    FlowRecord& record = (*this)[notes.flow];
    uint32_t& latest = record.serialArrived[notes.serial % 2];
    if (IsLaterSerial(latest, notes.serial)) {
      ++record.reorderedPackets;
    } else {
      if (notes.serial - latest > 3) record.lastSkip = Elapsed();
      latest = notes.serial;
    }
    if (record.interrupted && IsLaterSerial(notes.serial, record.serialOfLoss[notes.serial % 2])) {
      record.interrupted = false;
      m_listener->OnRecovered(notes.flow);
    }
  }

  const Workload& m_workload;
  Duration m_epoch = Now();
  std::vector<FlowRecord> m_records;
  TimeSeries m_throughput;
  ThroughputWindows m_windows;
  std::vector<uint32_t> m_firstPaths;  ///< end to end
  FlatTable<Trail> m_latestPaths;
  FlatTable<std::vector<FlowLoss>> m_losses;
  FrameCopies m_copies;
  uint32_t m_serialWithoutData = 0;
  std::function<void(FlowId)> m_onLoss;
  Listener* m_listener = nullptr;
  bool m_followActive = false;
};

}  // namespace weft
