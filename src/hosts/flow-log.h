#pragma once

#include <functional>
#include <vector>

#include "fabric/clock.h"
#include "fabric/flat-table.h"
#include "fabric/ledger.h"
#include "hosts/time-series.h"
#include "traffic/flow.h"

namespace weft {

enum class FlowStatus : uint8_t { Unfinished, Completed, Failed };

/// What happened to one flow. Moments count from the log's time 0, and are kNever until they come.
struct FlowRecord {
  uint64_t deliveredBytes = 0;
  uint64_t sentPackets = 0;  ///< with payload, retransmissions included
  Duration lastDelivery = kNever;
  Duration longestGap{0};
  FlowStatus status = FlowStatus::Unfinished;
  bool wantsTrail = true;
  bool followed = false;
  uint32_t pathLength = 0;
  uint64_t pathOffset = 0;
  uint64_t drops = 0;   ///< of its data frames, and of copies of them
  uint64_t copies = 0;  ///< that switches made of its data frames
  uint64_t replies = 0;
  Duration firstArrival = kNever;
  Duration end = kNever;

  uint64_t LostPackets() const { return drops > copies ? drops - copies : 0; }
};

/// The measurements of a run's flows, from its construction on.
class FlowLog final : public FlowWitness {
 public:
  /// Deliveries are summed over intervals of `interval`, or of a width that suits the run if that is 0.
  FlowLog(const Workload& workload, Duration interval);
  FlowLog(const FlowLog&) = delete;
  FlowLog& operator=(const FlowLog&) = delete;
  ~FlowLog() override;

  const Workload& GetWorkload() const { return m_workload; }
  const Flow& FlowOf(FlowId id) const { return m_workload.flows[id - 1]; }
  FlowRecord& operator[](FlowId id) { return m_records[id - 1]; }
  const FlowRecord& operator[](FlowId id) const { return m_records[id - 1]; }
  /// The simulator's time at the log's time 0.
  Duration Epoch() const { return m_epoch; }
  Duration Elapsed() const { return Now() - m_epoch; }

  /// Marks a frame that a host is about to send as part of a flow.
  void Annotate(Frame& frame, FlowId id, bool data, bool fromSource) {
    frame.Notes().flow = id;
    frame.Notes().data = data;
    if (data && fromSource && (*this)[id].wantsTrail) Frames().StartTrail(frame);
  }

  /// A frame has reached the host that it was for.
  void NoteArrival(const Frame& frame) {
    if (const Trail* trail = Frames().TrailOf(frame)) NotePath(frame.Notes().flow, *trail);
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
  }

  /// The path of the flow's first data frame to arrive.
  Trail FirstPath(FlowId id) const;
  /// Keeps LatestPath up to date for this flow.
  void Follow(FlowId id);
  Trail LatestPath(FlowId id) const;

  const TimeSeries& Throughput() const { return m_throughput; }

  /// `notify` is called when a data frame of any flow is dropped.
  void SetDropHandler(std::function<void(FlowId)> notify) { m_onDrop = std::move(notify); }
  void OnCopied(FlowId flow) override { ++(*this)[flow].copies; }
  void OnDropped(FlowId flow) override;

 private:
  void NotePath(FlowId id, const Trail& trail);

  const Workload& m_workload;
  Duration m_epoch = Now();
  std::vector<FlowRecord> m_records;
  TimeSeries m_throughput;
  std::vector<uint32_t> m_firstPaths;  ///< end to end
  FlatTable<Trail> m_latestPaths;
  std::function<void(FlowId)> m_onDrop;
};

}  // namespace weft
