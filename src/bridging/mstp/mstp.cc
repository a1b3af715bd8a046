#include "bridging/mstp/mstp.h"

#include <fmt/format.h>

#include "bridging/mstp/mstp-bridge.h"
#include "fabric/wire/overlays.h"
#include "network/network.h"
#include "topologies/paths/partition.h"
#include "topologies/paths/path-search.h"

namespace weft {
namespace {

constexpr size_t kMostInstances = 64;

}  // namespace

void Mstp::Declare(Section& section) {
  SpanningTree::Declare(section);
  section.Add("roots", m_roots,
              "The name of the root switch of each instance. Without this setting, the roots are spread over "
              "the switches that are farthest from the hosts.");
  section.Add("instances", m_instanceCount, 1, kMostInstances, "The number of trees that carry traffic.")
      .Default("one for each switch that is farthest from the hosts, up to 16")
      .Only("without `roots`", [this] { return m_roots.empty(); });
}

void Mstp::Check(const SchemeContext& context, Warnings& warnings) {
  SpanningTree::Check(context, warnings);
  CheckRoots(context.topology, context.origin);
}

void Mstp::CheckFitIn(const Survey& survey, const Origin& origin) const {
  CheckRoots(survey.wiring.GetTopology(), origin);
}

void Mstp::CheckRoots(const Topology& topology, const Origin& origin) const {
  if (m_roots.size() > kMostInstances) {
    throw InputError(origin.Of("roots"), fmt::format("there are {} roots, but MSTP has at most {} instances",
                                                     m_roots.size(), kMostInstances));
  }
  for (const std::string& name : m_roots) RequireBridge(topology, name, origin.Of("roots"));
}

/// The root of each instance stands in for those of the others.
std::vector<BridgePriorities> Mstp::Instances(const Topology& topology) const {
  constexpr size_t kMostByDefault = 16;
  std::vector<std::string> roots = m_roots;
  if (roots.empty()) {
    const std::vector<NodeId> top = TopRelays(topology);
    if (top.empty()) return {BridgePriorities()};
    const size_t count = m_instanceCount.value_or(std::min(top.size(), kMostByDefault));
    for (size_t i = 0; i < count; ++i) roots.push_back(topology.GetNode(top[i * top.size() / count]).name);
  }
  BridgePriorities standby;
  for (const std::string& root : roots) standby.byName[root] = 8192;
  std::vector<BridgePriorities> instances(roots.size(), standby);
  for (size_t i = 0; i < roots.size(); ++i) instances[i].byName[roots[i]] = 4096;
  return instances;
}

ns3::Ptr<Switch> Mstp::MakeSwitch(Network& network, NodeId node) {
  const Topology& topology = network.GetTopology();
  if (topology.IsStub(node)) return SpanningTree::MakeSwitch(network, node);
  if (m_instances.empty()) {
    m_instances = Instances(topology);
    m_digest = DigestOfRegion(m_instances.size());
  }
  std::vector<uint16_t> priorities;
  for (const BridgePriorities& instance : m_instances)
    priorities.push_back(instance.Of(topology.GetNode(node).name));
  return ns3::CreateObject<MstpBridge>(Settings(), priorities, m_digest);
}

std::vector<ResultTable> Mstp::ResultTables(const Network& network) const {
  const Topology& topology = network.GetTopology();
  ResultTable table =
      ResultTable::BuiltIn("instances", {"instance", "node", "port", "peer", "role", "state"});
  for (size_t instance = 1; instance <= m_instances.size(); ++instance) {
    for (const NodeId id : network.Forwarders()) {
      if (topology.IsStub(id)) continue;
      const Topology::Node& node = topology.GetNode(id);
      for (const PortStatus& status :
           static_cast<const Bridge*>(network.GetSwitch(id))->PortStatusesIn(instance)) {
        table.AddRow(instance, node.name, status.port,
                     topology.GetNode(node.ports[status.port - 1U].peer).name, std::string(status.role),
                     std::string(status.state));
      }
    }
  }
  return {table};
}

std::optional<PathModel> Mstp::PathsIn(const Survey& survey) const {
  std::vector<PathModel> trees;
  for (const BridgePriorities& instance : Instances(survey.wiring.GetTopology()))
    trees.push_back(survey.LowestPorts(ElectedTree(survey.wiring, instance)));
  return PathModel{true, [&survey, trees](uint32_t source, uint32_t destination) {
                     const uint64_t pair =
                         wire::PairHash(survey.Host(source).ip.bits, survey.Host(destination).ip.bits);
                     return trees[Scale(pair, trees.size())].between(source, destination);
                   }};
}

std::optional<TableSizes> Mstp::TableSizesIn(const Survey& survey) const {
  return survey.InEverySwitch(survey.HostCount() * Instances(survey.wiring.GetTopology()).size(),
                              "at most one for each host in each instance");
}

std::optional<HeaderSize> Mstp::HeaderSizeIn(const Survey& /*survey*/) const {
  return HeaderSize{0, 0, 8 * sizeof(wire::VlanTag)};
}

}  // namespace weft
