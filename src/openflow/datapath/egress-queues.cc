#include "openflow/datapath/egress-queues.h"

namespace weft::of {

EgressQueues::EgressQueues(Port& port, const uint32_t& chosen) : m_chosen(chosen) {
  if (const QueueCommons* commons = port.Queues() != nullptr ? port.Queues()->Commons() : nullptr)
    m_commons = *commons;
  m_commons.port = &port;
  m_queues.try_emplace(0, m_commons).first->second.settings.id = 0;
  port.SetQueues(this);
}

void EgressQueues::Enqueue(FramePtr&& frame) {
  Queue& queue = m_queues.at(m_queues.count(m_chosen) > 0 ? m_chosen : 0);
  if (queue.frames.Empty()) {
    // Time spent empty earns nothing.
    queue.owedFrom = std::max(queue.owedFrom, Now());
    queue.allowedFrom = std::max(queue.allowedFrom, Now());
    queue.served = std::max(queue.served, m_round[queue.settings.priority]);
  }
  if (!queue.frames.Offer(std::move(frame))) ++queue.drops;
  Serve();
}

void EgressQueues::Flush() {
  for (auto& [id, queue] : m_queues) queue.frames.Flush();
  m_commons.port->SetBacklog(0);
}

/// The queue whose turn it is. If all must wait, this sets the alarm.
EgressQueues::Queue* EgressQueues::Next() {
  const auto rank = [](const Queue& queue) {
    const bool owed = queue.settings.minRate && queue.owedFrom <= Now();
    return std::tuple(owed ? queue.owedFrom : kNever, ~queue.settings.priority, queue.served);
  };
  Queue* best = nullptr;
  for (auto& [id, queue] : m_queues) {
    if (queue.frames.Empty()) continue;
    const Duration from = std::max(queue.allowedFrom, m_commons.port->BusyUntil());
    if (from > Now()) {
      m_serve.SetNoLaterThan(from);
    } else if (best == nullptr || rank(queue) < rank(*best)) {
      best = &queue;
    }
  }
  return best;
}

void EgressQueues::Serve() {
  while (Queue* queue = Next()) {
    const size_t length = queue->frames.First().Length();
    const size_t bytes = Frame::WireLength(length);
    const QueueSettings& settings = queue->settings;
    // A queue may make up for a few frames of others that were in its way, and no more.
    const Duration since =
        Now() - m_commons.port->GetRate().TimeFor(4 * Frame::WireLength(m_commons.port->GetMtu() + 18U));
    if (settings.minRate && queue->owedFrom <= Now()) {
      queue->owedFrom = std::max(queue->owedFrom, since) + settings.minRate->TimeFor(bytes);
    } else {
      m_round[settings.priority] = std::exchange(queue->served, queue->served + bytes);
    }
    if (settings.maxRate)
      queue->allowedFrom = std::max(queue->allowedFrom, since) + settings.maxRate->TimeFor(bytes);
    queue->sent.Count(length);
    m_lastServed = &queue->frames;
    queue->frames.SendFirst();
  }
  m_commons.port->SetBacklog(m_commons.bytes, m_commons.frames);
}

}  // namespace weft::of
