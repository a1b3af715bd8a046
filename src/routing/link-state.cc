#include "routing/link-state.h"

#include <fmt/format.h>

#include "routing/link-state-router.h"
#include "topologies/paths/distances.h"

namespace weft {

void LinkStateRouting::DeclareProtocol(Section& section) {
  Routing::Declare(section);
  section.Add("spf_delay", m_settings.spfDelay, 0s, 1h,
              "The time from the arrival of a new advertisement until the routes are computed.");
}

void LinkStateRouting::Declare(Section& section) {
  DeclareProtocol(section);
  section.Add("equal_cost", m_settings.equalCost,
              "If true, flows are spread over all the shortest paths. If false, a router uses the shortest "
              "path on its lowest port.");
  section.Add(
      "load_cost", m_settings.loadCost, 0, kHighestCost,
      "The extra cost of one direction of a link at full load. A lower load adds a proportional part of it.");
  section
      .Add("load_interval", m_settings.loadInterval, 1us, kLongestTime,
           "The time over which load is measured.")
      .Only("with a `load_cost`", [this] { return m_settings.loadCost > 0; });
}

void LinkStateRouting::Check(const SchemeContext& context, Warnings& warnings) {
  Routing::Check(context, warnings);
  const Topology& topology = context.topology;
  for (const Topology::Node& node : topology.Nodes()) {
    const auto links = std::count_if(node.ports.begin(), node.ports.end(),
                                     [&](const auto& port) { return topology.Forwards(port.peer); });
    const size_t length = sizeof(RoutingMessage) + Advertisement::LengthWith(static_cast<size_t>(links));
    if (length <= context.mtu) continue;
    throw InputError(context.origin.table,
                     fmt::format("the advertisement of {} takes {} bytes; set topology.mtu to that or more",
                                 Quoted(node.name), length));
  }
}

ns3::Ptr<Switch> LinkStateRouting::MakeSwitch(Network& /*network*/, NodeId /*node*/) {
  if (!m_store) m_store = std::make_shared<AdvertisementStore>();
  return ns3::CreateObject<LinkStateRouter>(Timers(), m_settings, m_store);
}

std::string LinkStateRouting::WhyNotDivided(Duration /*window*/) const {
  if (m_settings.loadCost > 0) return "with a load_cost, a router reads counters that its neighbours keep";
  return DividedIfJust<LinkStateRouting>();
}

Duration LinkStateRouting::RecoveryBound(const Topology& topology) const {
  return TimeToSpread(topology, static_cast<double>(topology.ForwarderCount())) + 2 * m_settings.spfDelay;
}

std::optional<PathModel> LinkStateRouting::PathsIn(const Survey& survey) const {
  if (m_settings.loadCost > 0) return std::nullopt;
  return m_settings.equalCost ? survey.EvenSplit() : survey.LowestPorts(survey.GetGraph());
}

}  // namespace weft
