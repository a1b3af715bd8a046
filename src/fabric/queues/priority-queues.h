#pragma once

#include <vector>

#include "fabric/queues/egress-queue.h"

namespace weft {

/// A port's queue for each priority, and one above them all for the frames of the network's own protocols.
///
/// The port is fed one frame at a time, so a frame that has to wait costs one more event. A frame that finds
/// the port free costs none.
class PriorityQueues final : public PortQueues {
 public:
  /// `commons` must have a plan.
  explicit PriorityQueues(const QueueCommons& commons);
  PriorityQueues(const PriorityQueues&) = delete;
  PriorityQueues& operator=(const PriorityQueues&) = delete;

  PauseControl& Pauses() { return m_pauses; }
  const PauseControl& Pauses() const { return m_pauses; }
  const EgressQueue& QueueOf(Priority priority) const { return m_queues[priority]; }

  void Enqueue(FramePtr&& frame) override;
  bool EnqueueReserved(FramePtr& frame) override;
  void Flush() override;
  double Occupancy() const override { return m_queues[m_lastServed].Occupancy(); }
  const QueueCommons* Commons() const override { return &m_commons; }
  bool ObeysPauses() const override { return m_commons.plan->lossless != 0; }
  void OnPause(const Frame& frame) override { m_pauses.Obey(wire::At<wire::Pause>(frame, wire::kNetwork)); }
  void OnCarrier() override { m_pauses.SayAgain(); }

 private:
  Port& GetPort() const { return *m_commons.port; }
  /// Whether nothing is being sent, and nothing that waits could be.
  bool IsFree() const { return !m_serve.IsSet() && GetPort().BusyUntil() <= Now(); }
  PrioritySet Ready() const { return m_waiting & ~m_pauses.Paused(); }
  void EnqueueControl(FramePtr&& frame);
  void Wake();
  void Serve();
  Priority Next();
  void NoteBacklog() { GetPort().SetBacklog(m_commons.bytes, m_commons.frames); }

  /// It is set whenever something could be sent.
  Alarm m_serve = Alarm::For<&PriorityQueues::Serve>(this);
  QueueCommons m_commons;
  std::vector<EgressQueue> m_queues;
  PrioritySet m_waiting = 0;
  PrioritySet m_weighted = 0;
  Priority m_lastServed = 0;
  FrameQueue m_control;
  PauseControl m_pauses;
  /// Start-time fair queueing (Goyal, Vin and Cheng): each priority's bytes over its weight, and the same of
  /// the frame that was served last.
  std::array<uint64_t, kPriorities> m_served{};
  uint64_t m_round = 0;
};

}  // namespace weft
