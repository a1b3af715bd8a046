#pragma once

#include "openflow/openflow-switch.h"

namespace weft::slickflow {

/// The switch of `encoded-path` and `slickflow`: an OpenFlow switch that can also follow a route in a frame.
///
/// A frame with a route goes by that, the table of neighbours and the carrier of its ports, and meets no flow
/// table until the route ends. Any other frame goes through the flow tables, where the port NORMAL means
/// "give it the route of its two hosts". Every VLAN tag is taken for a route.
class RouteSwitch final : public of::OpenFlowSwitch {
 public:
  static ns3::TypeId GetTypeId();
  using OpenFlowSwitch::OpenFlowSwitch;

  /// The port leads to another switch, so a label may name it.
  void AddNeighbour(PortNumber port);
  /// A fixed route begins here, so NORMAL must look for its entry too.
  void ExpectFixedRoutes() { m_expectsFixedRoutes = true; }
  uint64_t NeighbourCount() const { return m_neighbourCount; }
  uint64_t MostEntries() const override { return m_neighbourCount + OpenFlowSwitch::MostEntries(); }
  uint64_t Entries() const override { return m_neighbourCount + OpenFlowSwitch::Entries(); }
  std::optional<std::vector<ListedEntry>> ListEntries() const override;
  Forecast Foresee(const Frame& frame, PortNumber in, unsigned step) const override;

 private:
  void Receive(FramePtr&& frame, PortNumber in) override;
  void Normal(FramePtr&& frame, PortNumber in) override;
  template <class Carrier>
  void Forward(FramePtr&& frame, PortNumber in);
  const of::FlowEntry* FixedEntryFor(FramePtr& frame);
  void Launch(FramePtr&& frame, const of::FlowEntry& entry);

  bool IsUp(size_t port) const {
    return port < m_neighbours.size() && m_neighbours[port] != nullptr && m_neighbours[port]->HasCarrier();
  }

  std::vector<Port*> m_neighbours;  ///< by label
  uint64_t m_neighbourCount = 0;
  bool m_expectsFixedRoutes = false;
};

}  // namespace weft::slickflow
