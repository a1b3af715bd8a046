#include "helper/fabric-helper.h"

#include <fmt/format.h>
#include <ns3/mac48-address.h>

#include "helper/ns3-objects.h"

namespace weft {
namespace {

/// A topology whose nodes are a program's own.
struct NodeGraph {
  NodeId Add(const ns3::Ptr<ns3::Node>& node, bool isHost) {
    if (const auto known = ids.find(node->GetId()); known != ids.end()) {
      if (isHost) throw std::invalid_argument(NameOf(node) + " is among the hosts twice");
      return known->second;
    }
    nodes.Add(node);
    return ids[node->GetId()] = isHost ? topology.AddHost(NameOf(node)) : topology.AddSwitch(NameOf(node));
  }

  Topology topology;
  ns3::NodeContainer nodes;
  std::map<uint32_t, NodeId> ids;  ///< by ns-3's ids
};

constexpr const char* kFabricHelper = "weft::FabricHelper";

}  // namespace

LinkId FabricHelper::Connect(const ns3::Ptr<ns3::Node>& a, const ns3::Ptr<ns3::Node>& b) {
  if (!a || !b) throw InputError({kFabricHelper}, "Connect was given a null node");
  if (a == b) throw InputError({kFabricHelper}, fmt::format("Connect would join {} to itself", NameOf(a)));
  m_planned.push_back({a, b, m_settings.link, m_settings.fabricRate});
  return static_cast<LinkId>(m_planned.size() - 1);
}

std::shared_ptr<Network> FabricHelper::Install(const ns3::NodeContainer& hosts,
                                               const std::string& scheme) const {
  Warnings warnings;
  return Wire(hosts, m_schemes.Make(scheme, warnings), warnings);
}

std::shared_ptr<Network> FabricHelper::Install(const ns3::NodeContainer& hosts,
                                               std::shared_ptr<Scheme> scheme) const {
  Warnings warnings;
  return Wire(hosts, m_schemes.Adopt(std::move(scheme), warnings), warnings);
}

std::shared_ptr<Network> FabricHelper::Wire(const ns3::NodeContainer& hosts,
                                            const SchemeFactory::Made& scheme, Warnings& warnings) const {
  const Place place{kFabricHelper};
  if (m_planned.empty()) throw InputError(place, "there are no links; call Connect before Install");
  NodeGraph graph;
  Topology& topology = graph.topology;
  Blaming(place, [&] {
    for (uint32_t i = 0; i < hosts.GetN(); ++i) graph.Add(hosts.Get(i), true);
    for (const Planned& link : m_planned) {
      const NodeId a = graph.Add(link.a, false);
      const NodeId b = graph.Add(link.b, false);
      LinkProperties properties = link.properties;
      if (!topology.GetNode(a).isHost && !topology.GetNode(b).isHost)
        properties.rate = link.fabricRate.value_or(properties.rate);
      topology.AddLink(a, b, properties);
    }
  });
  for (const NodeId id : topology.Hosts()) {
    Topology::Node& host = topology.GetNode(id);
    if (host.ports.empty())
      throw InputError(place, fmt::format("the host {} has no link; call Connect for it", host.name));
    // The program's other devices have their addresses from the same counter.
    host.mac = MacAddressOf(ns3::Mac48Address::Allocate());
  }
  topology.SetRelay(m_settings.relay);
  if (HasUnusedSettings())
    warnings.push_back(
        place.Say("link settings that were changed after the last call of Connect have no effect; set them "
                  "before Connect"));
  return Share(Build(std::move(topology), scheme, warnings, graph.nodes));
}

bool FabricHelper::HasUnusedSettings() const {
  const auto facts = [](const LinkProperties& link, std::optional<Rate> fabricRate) {
    return std::tuple(link.rate.bitsPerSecond, fabricRate.value_or(Rate{}).bitsPerSecond, link.delay,
                      ToString(link.queue), ToString(link.ecnThreshold.value_or(QueueSize{})), link.loss);
  };
  return facts(m_settings.link, m_settings.fabricRate) !=
         facts(m_planned.back().properties, m_planned.back().fabricRate);
}

}  // namespace weft
