#pragma once

#include <deque>
#include <vector>

#include "fabric/queues/priority-queues.h"
#include "topologies/topology.h"

namespace weft {

class Network;

/// The priority queues of every port of a network, and the shared buffer of each of its switches.
class NetworkQueues {
 public:
  /// The plan must leave each switch room for its headroom.
  NetworkQueues(const Network& network, QueuePlan plan);
  NetworkQueues(const NetworkQueues&) = delete;
  NetworkQueues& operator=(const NetworkQueues&) = delete;

  const QueuePlan& Plan() const { return m_plan; }
  /// Those of the port that sends in a direction of a link.
  PriorityQueues& At(uint32_t direction) { return m_queues[direction]; }
  const PriorityQueues& At(uint32_t direction) const { return m_queues[direction]; }
  /// Null for a host with one link, or if the plan has no size.
  const SharedBuffer* BufferOf(NodeId node) const { return m_bufferOf[node]; }

 private:
  QueuePlan m_plan;
  std::deque<SharedBuffer> m_buffers;
  std::vector<SharedBuffer*> m_bufferOf;
  std::deque<PriorityQueues> m_queues;
};

/// The part of a node's buffer that the plan keeps as headroom.
uint64_t HeadroomOf(const Topology& topology, const QueuePlan& plan, NodeId node);

}  // namespace weft
