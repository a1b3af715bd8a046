#pragma once

#include <atomic>
#include <functional>
#include <vector>

#include "engine/flat-table.h"
#include "engine/journal.h"
#include "fabric/ledger.h"
#include "fabric/wire/priority.h"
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
///
/// In a divided run each of its hosts has one cache line to write. Deferred actions write all the rest.
struct alignas(64) FlowRecord {
  /// The frames that one host has sent: those without payload, and those with.
  using Numbered = std::array<uint32_t, 2>;

  uint64_t deliveredBytes = 0;
  Duration lastDelivery = kNever;
  Duration longestGap{0};
  FlowStatus status = FlowStatus::Unfinished;
  bool followed = false;     ///< its latest path is kept, even once it has ended
  bool interrupted = false;  ///< it has yet to recover from a failure
  uint32_t timeouts = 0;
  /// The latest frame with payload that has arrived, first from the destination and then from the source.
  std::array<uint32_t, 2> serialArrived{};
  /// In the same order, the latest that was sent, with payload and without; see FlowLog::FollowSerials.
  std::array<uint32_t, 2> serialSent{};
  std::array<uint32_t, 2> serialWithoutData{};
  Duration firstArrival = kNever;

  // The source's line.
  uint64_t sentPackets = 0;  ///< with payload, retransmissions included
  uint64_t acknowledgedBytes = 0;
  Duration lastAcknowledgement = kNever;
  uint64_t roundTrips = 0;  ///< that the source has timed
  double roundTripSum = 0;  ///< in picoseconds
  Duration longestRoundTrip{0};
  Numbered bySource{};
  bool wantsTrail = true;
  bool awaited = false;  ///< another flow waits for its last acknowledgement

  // The destination's line begins here.
  alignas(64) Numbered byDestination{};
  uint32_t pathLength = 0;
  uint64_t pathOffset = 0;
  uint64_t lostPackets = 0;
  /// Copies that switches have made of its frames, less those that have ended: first without payload, then
  /// with.
  std::array<uint32_t, 2> spareCopies{};
  uint64_t replies = 0;
  Duration end = kNever;
  Duration lastCutOff = kNever;  ///< when it last lost a frame, other than in an ordinary way

  /// While it is `interrupted`, the last of each that is too early to end that.
  std::array<uint32_t, 2> serialOfLoss{};
  Duration lastSkip = kNever;  ///< when one last arrived while the one before it had not
  uint64_t reorderedPackets = 0;
  Duration longestMeasuredEcho{0};  ///< the same for pings, but MeasuredPeriod starts it again

  // Time that was lost to the hosts and not to the network.
  Duration arpWait{0};
  Duration arpRetryWait{0};  ///< the part of it in which a request had to be repeated
  Duration arpWaitingSince = kNever;
  Duration synWait{0};     ///< for the timeouts of a handshake
  Duration windowWait{0};  ///< for the receive window, while no queue stood on the path

  Duration start = kNever;   ///< of a flow that waits, once its wait has ended; see FlowLog::StartOf
  FlowId awaitedInVain = 0;  ///< the flow through whose failure it never started, or stalled in a ring
  bool lostItsHost = false;  ///< it failed because one of its hosts did
  uint32_t repaths = 0;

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
///
/// A node may call Annotate, NoteArrival, the two about ARP and those of FlowWitness. In a divided run it
/// must defer any other call that changes the log.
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
  Priority PriorityOf(FlowId id) const { return m_workload.ProfileOf(FlowOf(id)).priority; }
  /// When the flow starts. kNever while it waits for others.
  Duration StartOf(FlowId id) const { return FlowOf(id).waits ? (*this)[id].start : FlowOf(id).start; }
  /// When it stops if it is endless, or kNever.
  Duration StopOf(FlowId id) const;
  FlowRecord& operator[](FlowId id) { return m_records[id - 1]; }
  const FlowRecord& operator[](FlowId id) const { return m_records[id - 1]; }
  /// The simulator's time at the log's time 0.
  Duration Epoch() const { return m_epoch; }
  Duration Elapsed() const { return Now() - m_epoch; }

  /// Marks a frame that a host is about to send as part of a flow.
  void Annotate(Frame& frame, FlowId id, bool data, bool fromSource) {
    frame.Notes().flow = id;
    frame.Notes().data = data;
    if (id == 0 || id > m_records.size()) return;
    FlowRecord& record = (*this)[id];
    uint32_t& count = (fromSource ? record.bySource : record.byDestination)[data ? 1 : 0];
    frame.Notes().serial = 2 * ++count + (fromSource ? 1 : 0);
    if (data && fromSource && record.wantsTrail) Frames().StartTrail(frame);
    if (m_followsSerials) NoteSent(frame.Notes());
  }

  /// A frame has reached the host that it was for.
  void NoteArrival(const Frame& frame) {
    const FrameNotes& notes = frame.Notes();
    if (notes.flow == 0) return;
    if (const Trail* trail = Frames().TrailOf(frame)) NoteTrail(notes.flow, *trail);
    if (!notes.data && !m_hadCopies.load(std::memory_order_relaxed)) return;
    Defer(
        [this, notes] {
          if (notes.data) NoteOrder(notes);
          if (m_copies.Any() && m_copies.NoteArrival(notes)) --SpareCopiesOf(notes);
        },
        &(*this)[notes.flow]);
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

  /// A TCP or RDMA sender has learnt that payload has arrived.
  void NoteAcknowledged(FlowId id, uint64_t bytes) {
    FlowRecord& record = (*this)[id];
    record.acknowledgedBytes += bytes;
    // The source may have gone on while a note from the destination was deferred.
    if (record.lastAcknowledgement == kNever || record.lastAcknowledgement < Elapsed())
      record.lastAcknowledgement = Elapsed();
    if (record.awaited && record.acknowledgedBytes == FlowOf(id).size) m_onAcknowledged(id);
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
  /// `notify` is called at the source of a flow that is `awaited`, when all its payload is acknowledged.
  void SetAcknowledgementHandler(std::function<void(FlowId)> notify) { m_onAcknowledged = std::move(notify); }
  /// Whether to keep `serialSent`, `serialWithoutData` and the frames' `afterLoss`. At first it does.
  void FollowSerials(bool follow) { m_followsSerials = follow; }
  void OnCopied(const FrameNotes& notes) override;
  void OnDropped(const FrameNotes& notes, DropReason reason) override;
  void OnRemembered(const FrameNotes& notes) override;
  void OnSentAgain(const FrameNotes& notes) override;
  void OnForgotten(const FrameNotes& notes) override { m_copies.Unpin(notes); }

 private:
  void NoteSent(FrameNotes& notes);
  void NoteTrail(FlowId id, const Trail& trail);
  void NotePath(FlowId id, const Trail& trail);
  void NoteDrop(const FrameNotes& notes, DropReason reason);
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
  bool m_followsSerials = true;
  std::atomic<bool> m_hadCopies{false};  ///< it only spares the work of looking for them
  alignas(64) TimeSeries m_throughput;
  ThroughputWindows m_windows;
  std::vector<uint32_t> m_firstPaths;  ///< end to end
  FlatTable<Trail> m_latestPaths;
  FlatTable<std::vector<FlowLoss>> m_losses;
  FrameCopies m_copies;
  std::function<void(FlowId)> m_onLoss;
  std::function<void(FlowId)> m_onAcknowledged;
  Listener* m_listener = nullptr;
  bool m_followActive = false;
};

}  // namespace weft
