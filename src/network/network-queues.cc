#include "network/network-queues.h"

#include "network/network.h"

namespace weft {

uint64_t HeadroomOf(const Topology& topology, const QueuePlan& plan, NodeId node) {
  uint64_t bytes = 0;
  for (const Topology::Attachment& port : topology.GetNode(node).ports)
    bytes += plan.ReservedFor(port.direction ^ 1);
  return bytes;
}

NetworkQueues::NetworkQueues(const Network& network, QueuePlan plan)
    : m_plan(std::move(plan)), m_bufferOf(network.GetTopology().Nodes().size()) {
  const Topology& topology = network.GetTopology();
  const std::optional<Bytes>& size = m_plan.settings.size;
  const uint64_t twoFrames = 2 * (wire::kNetwork + network.Settings().fabric.mtu + Frame::kFcsLength);
  for (const NodeId node : size ? network.Forwarders() : std::vector<NodeId>()) {
    const uint64_t headroom = HeadroomOf(topology, m_plan, node);
    if (headroom > size->count)
      throw std::invalid_argument(
          "a switch's shared buffer is smaller than the headroom that its ports reserve");
    m_bufferOf[node] = &m_buffers.emplace_back(m_plan, size->count - headroom, twoFrames);
    if (m_plan.lossless != 0) network.GetSwitch(node)->SetBuffer(m_bufferOf[node]);
  }
  for (uint32_t direction = 0; direction < 2 * topology.Links().size(); ++direction) {
    const NodeId node = topology.Head(direction ^ 1);
    m_queues.emplace_back(QueueCommons{&network.PortOf(direction), &m_plan, m_bufferOf[node],
                                       topology.Forwards(node),
                                       Random(network.Settings().seed, "queues", direction)});
  }
  if (m_plan.lossless == 0) return;
  for (const NodeId node : network.Forwarders()) {
    for (const Topology::Attachment& port : topology.GetNode(node).ports)
      m_bufferOf[node]->AddPort(&m_queues[port.direction].Pauses(), m_plan.headroom[port.direction ^ 1]);
    // A server's own frames wait in the server, so the link inside it needs no pauses.
    if (topology.GetNode(node).isHost) m_bufferOf[node]->AddPort(nullptr, ~uint64_t{0});
  }
}

}  // namespace weft
