#include "fabric/queues/priority-queues.h"

namespace weft {

PriorityQueues::PriorityQueues(const QueueCommons& commons)
    : m_commons(commons), m_pauses(*commons.port, [this] { Wake(); }) {
  const BufferSettings& settings = commons.plan->settings;
  m_queues.reserve(kPriorities);
  for (Priority priority = 0; priority < kPriorities; ++priority) {
    m_queues.emplace_back(m_commons, priority);
    if (settings.scheduler == BufferSettings::Scheduler::Weighted && settings.weights[priority] > 0)
      m_weighted |= SetOf(priority);
  }
  GetPort().SetQueues(this);
}

void PriorityQueues::Enqueue(FramePtr&& frame) {
  if (!GetPort().IsWorking()) return GetPort().Lose(std::move(frame), DropReason::LinkDown);
  const Priority priority = m_commons.plan->PriorityOf(*frame);
  if (priority == QueuePlan::kControl) return EnqueueControl(std::move(frame));
  if (IsFree() && (m_pauses.Paused() & SetOf(priority)) == 0) {
    m_lastServed = priority;
    return m_queues[priority].Pass(std::move(frame));
  }
  if (!m_queues[priority].Offer(std::move(frame))) return;
  m_waiting |= SetOf(priority);
  NoteBacklog();
  Wake();
}

bool PriorityQueues::EnqueueReserved(FramePtr& frame) {
  EnqueueControl(std::move(frame));
  return true;
}

void PriorityQueues::EnqueueControl(FramePtr&& frame) {
  if (IsFree() || !GetPort().IsWorking()) return GetPort().Feed(std::move(frame));
  ++m_commons.frames;
  m_commons.bytes += frame->Size();
  m_control.Push(std::move(frame));
  NoteBacklog();
  Wake();
}

void PriorityQueues::Flush() {
  while (!m_control.Empty()) GetPort().Lose(m_control.Pop(), DropReason::LinkDown);
  for (EgressQueue& queue : m_queues) queue.Flush();
  m_commons.frames = m_commons.bytes = m_waiting = 0;
  NoteBacklog();
  m_serve.Cancel();
  Wake();
}

void PriorityQueues::Wake() {
  if (!m_serve.IsSet() && (Ready() != 0 || !m_control.Empty() || m_pauses.HasNews()))
    m_serve.Set(std::max(Now(), GetPort().BusyUntil()));
}

inline Priority PriorityQueues::Next() {
  constexpr uint64_t kSteps = 1 << 12;  // of a byte
  constexpr int kTopBit = 31;
  if (const PrioritySet strict = Ready() & ~m_weighted; strict != 0)
    return static_cast<Priority>(kTopBit - __builtin_clz(strict));
  Priority best = kPriorities;
  for (Priority each = kPriorities; each-- > 0;) {
    if ((Ready() & SetOf(each)) == 0) continue;
    // Time spent empty or paused earns nothing.
    m_served[each] = std::max(m_served[each], m_round);
    if (best == kPriorities || m_served[each] < m_served[best]) best = each;
  }
  m_round = m_served[best];
  m_served[best] +=
      kSteps * Frame::WireLength(m_queues[best].First().Length()) / m_commons.plan->settings.weights[best];
  return best;
}

void PriorityQueues::Serve() {
  // A change of the link can keep the port busy for longer.
  if (GetPort().BusyUntil() > Now()) return Wake();
  if (m_pauses.HasNews()) {
    GetPort().Feed(m_pauses.TakeNews());
  } else if (!m_control.Empty()) {
    --m_commons.frames;
    m_commons.bytes -= m_control.Front()->Size();
    GetPort().Feed(m_control.Pop());
  } else if (Ready() != 0) {
    EgressQueue& queue = m_queues[m_lastServed = Next()];
    queue.SendFirst();
    if (queue.Empty()) m_waiting &= ~SetOf(m_lastServed);
  }
  NoteBacklog();
  Wake();
}

}  // namespace weft
