#pragma once

#include <map>

#include "fabric/queues/egress-queue.h"
#include "openflow/settings.h"
#include "openflow/wire/multipart.h"

namespace weft::of {

/// The OpenFlow queues of one port. They take the place of its priorities, and drop and mark as those do.
/// Rates count a frame as the link does, with preamble and gap.
class EgressQueues final : public PortQueues {
 public:
  struct Queue {
    explicit Queue(QueueCommons& commons) : frames(commons, 0) {}

    QueueSettings settings;
    EgressQueue frames;
    Tally sent;
    uint64_t drops = 0;
    Duration owedFrom{0};     ///< when it next falls below its minimum rate
    Duration allowedFrom{0};  ///< and below its maximum
    uint64_t served = 0;      ///< bytes above the minimum, for sharing
  };

  /// A frame joins the queue that `chosen` names at that moment, or queue 0 if there is no such.
  EgressQueues(Port& port, const uint32_t& chosen);
  EgressQueues(const EgressQueues&) = delete;
  EgressQueues& operator=(const EgressQueues&) = delete;

  void Add(const QueueSettings& settings) {
    m_queues.try_emplace(static_cast<uint32_t>(settings.id), m_commons).first->second.settings = settings;
  }
  const std::map<uint32_t, Queue>& Queues() const { return m_queues; }

  void Enqueue(FramePtr&& frame) override;
  void Flush() override;
  double Occupancy() const override { return m_lastServed != nullptr ? m_lastServed->Occupancy() : 0; }

 private:
  void Serve();
  Queue* Next();

  QueueCommons m_commons;
  const uint32_t& m_chosen;
  std::map<uint32_t, Queue> m_queues;
  std::array<uint64_t, 256> m_round{};  ///< by priority: `served` of the latest queue to go
  const EgressQueue* m_lastServed = nullptr;
  Alarm m_serve = Alarm::For<&EgressQueues::Serve>(this);
};

}  // namespace weft::of
