#include "openflow/openflow-scheme.h"

#include <fmt/format.h>

#include <filesystem>

#include "network/network.h"
#include "openflow/channel/outside.h"
#include "openflow/openflow-switch.h"
#include "topologies/numbering.h"
#include "topologies/paths/distances.h"

namespace weft::of {
namespace {

Datapath& DatapathOf(Network& network, NodeId node) {
  return dynamic_cast<Datapath::Owner&>(*network.GetSwitch(node)).GetDatapath();
}

/// Applications and scripts that were written for Mininet take it for granted that s3 is datapath 3.
void CheckDatapathIds(const Topology& topology, const ControllerSettings& controller, Warnings& warnings) {
  if (!controller.connect && !controller.listen) return;
  const std::vector<uint32_t> ids = DatapathIdsOf(topology);
  const uint64_t highest = ids.empty() ? 0 : *std::max_element(ids.begin(), ids.end());
  if (controller.listen && controller.listen->port + highest > 65536) {
    throw InputError(
        controller.origin.Of("listen"),
        fmt::format("the switch with datapath id {} would listen on port {}, but the highest port is 65535",
                    highest, controller.listen->port + highest - 1));
  }
  for (NodeId node = 0; node < ids.size(); ++node) {
    const std::string& name = topology.GetNode(node).name;
    const bool likeMininet = !topology.GetNode(node).isHost && name.size() > 1 && name[0] == 's' &&
                             name.find_first_not_of("0123456789", 1) == std::string::npos;
    if (!likeMininet || NumberIn(name) == ids[node]) continue;
    return warnings.push_back(
        controller.origin.Of(controller.connect ? "connect" : "listen")
            .Say(
                fmt::format("{} has the datapath id {}, because switches are numbered in the order that they "
                            "are listed; set topology.numbering = \"names\" to number them as Mininet does",
                            Quoted(name), ids[node])));
  }
}

/// The built-in controller sends all its copies of a frame at one instant, and never comes back to it.
AskedFrames::Terms TermsFor(const ControllerSettings& controller) {
  if (!controller.connect && !controller.listen) return {controller.bufferTime};
  const bool realTime = controller.clock == ControllerSettings::Clock::RealTime;
  return {controller.bufferTime, realTime ? 50ms : 0ms, 60s};
}

/// Each once, for the first switch that has made it.
void AddRemarks(const Channel& channel, Warnings& warnings) {
  constexpr size_t kMostShown = 8;
  std::set<std::string> shown;
  for (SwitchId id = 1; id <= channel.SwitchCount(); ++id) {
    const Datapath& datapath = channel.DatapathOf(id);
    for (const std::string& remark : datapath.Remarks()) {
      if (shown.size() < kMostShown && shown.insert(remark).second)
        warnings.push_back(Quoted(datapath.Name()) + " " + remark);
    }
  }
}

}  // namespace

OpenFlowScheme::OpenFlowScheme() = default;
OpenFlowScheme::~OpenFlowScheme() = default;

void OpenFlowScheme::Check(const SchemeContext& context, Warnings& warnings) {
  rules.Check(context.topology, controller.tableSize);
  CheckDatapathIds(context.topology, controller, warnings);
  if (controller.connect && HasController()) {
    warnings.push_back(
        controller.origin.Of("connect").Say("the outside controller replaces the scheme's built-in "
                                            "controller, so the scheme's applications do not run"));
  }
  const bool plain = typeid(*this) == typeid(OpenFlowScheme);
  if (plain && rules.Rules().empty() && !controller.connect && !controller.listen) {
    warnings.push_back(context.origin.table.Say(
        "with no [[rule]], controller.connect or controller.listen, openflow switches drop every frame"));
  }
  const std::optional<NodeId> server = context.topology.FirstMultihomed();
  if ((plain || controller.connect) && server && context.topology.IsStub(*server)) {
    const Topology::Node& node = context.topology.GetNode(*server);
    warnings.push_back(
        (controller.connect ? controller.origin.Of("connect") : context.origin.table)
            .Say(fmt::format("rules and outside controllers see {} as a switch, with the host on port {}; "
                             "with topology.relay = false, this switch drops any frame that is sent from one "
                             "of its links to another, and counts it as blocked",
                             Quoted(node.name), PortCountOf(node))));
  }
}

ns3::Ptr<Switch> OpenFlowScheme::MakeSwitch(Network& /*network*/, NodeId /*node*/) {
  return ns3::CreateObject<OpenFlowSwitch>(controller);
}

void OpenFlowScheme::Prepare(Network& network) {
  m_channel = std::make_unique<Channel>(controller);
  const auto asked = std::make_shared<AskedFrames>(TermsFor(controller));
  for (const NodeId node : network.Forwarders()) {
    Datapath& datapath = DatapathOf(network, node);
    datapath.ShareAskedFrames(asked);
    m_channel->AddSwitch(datapath);
    const auto id = static_cast<SwitchId>(m_channel->SwitchCount());
    datapath.Introduce(network.GetTopology().GetNode(node).name, [this, &datapath, node, id](bool on) {
      if (on) rules.Install(node, datapath, m_warnings);
      m_channel->OnSwitchPower(id, on);
    });
  }
  for (const auto& [node, queue] : queues) {
    const auto ports = static_cast<PortNumber>(network.GetTopology().GetNode(node).ports.size());
    for (PortNumber port = 1; port <= ports; ++port) {
      if (queue.port.value_or(port) == port) DatapathOf(network, node).AddQueue(port, queue);
    }
  }
  if (controller.connect || controller.listen) m_outside = std::make_unique<Outside>(*m_channel, m_warnings);
  if (!controller.connect) m_program = MakeController(network);
  m_channel->SetProgram(controller.connect ? m_outside.get() : m_program.get());
}

void OpenFlowScheme::RateChanged(Network& network, LinkId link) {
  for (const Network::Socket& end : network.SwitchPortsOf(link)) {
    if (network.GetSwitch(end.node)->HasPower()) DatapathOf(network, end.node).PortChanged(end.port);
  }
}

std::string OpenFlowScheme::WhyNotDivided(Duration window) const {
  if (!HasDivisibleSwitches()) return Scheme::WhyNotDivided(window);
  if (controller.connect || controller.listen) return "an outside program talks to the switches";
  if (HasController() && std::min(controller.delay, controller.bufferTime) < window)
    return "controller.delay and controller.buffer_time must be at least " + ToString(window);
  return "";
}

Duration OpenFlowScheme::ConvergenceTime(const Network& /*network*/) const {
  return controller.connect || m_program ? controller.delay + controller.serviceTime + 1ns : 0s;
}

/// The handshake, the probes and the entries take eight trips on the channel, and the rest is a margin. The
/// controller serves a few messages from each switch and one from each end of a link, and later rounds of
/// probes can take up to half of its time.
Duration OpenFlowScheme::ConvergenceBound(const Network& network) const {
  constexpr int kTrips = 12;
  if (!m_program) return ConvergenceTime(network);
  const Topology& topology = network.GetTopology();
  const auto messages = static_cast<int64_t>(4 * topology.ForwarderCount() + 2 * topology.Links().size());
  return ConvergenceTime(network) + kTrips * controller.delay + 2 * messages * controller.serviceTime +
         2 * (SlowestCrossing(topology, 0) + network.Settings().fabric.switchDelay);
}

void OpenFlowScheme::Begin(const std::string& folder) {
  m_channel->ResetCounts();
  rules.ResetTallies();
  for (SwitchId id = 1; id <= m_channel->SwitchCount(); ++id) {
    Datapath& datapath = m_channel->DatapathOf(id);
    if (datapath.GetSwitch().HasPower()) datapath.GetTables().RenewAccounted(Now());
  }
  if (controller.pcap) {
    std::filesystem::create_directories(folder);
    m_channel->SetCapture(&m_capture.emplace(folder + "/openflow-channel.pcap"));
  }
  if (m_outside) m_outside->Begin();
}

void OpenFlowScheme::End(Warnings& warnings) {
  if (controller.connect) m_channel->SetProgram(nullptr);
  m_channel->SetCapture(nullptr);
  m_failure = Failure();
  m_outside.reset();
  if (m_capture) m_capture->Close();
  warnings.insert(warnings.end(), m_warnings.begin(), m_warnings.end());
  if (const ChannelCounts& counts = m_channel->Counts(); counts.lost > 0 || counts.longestWait > 100ms) {
    warnings.push_back(fmt::format(
        "the controller was overloaded: messages waited up to {:.3g} s, and it lost {} packet-ins; "
        "see controller.service_time and controller.queue",
        ToSeconds(counts.longestWait), counts.lost));
  }
  AddRemarks(*m_channel, warnings);
  for (SwitchId id = 1; id <= m_channel->SwitchCount(); ++id) {
    const Datapath& datapath = m_channel->DatapathOf(id);
    if (datapath.FirstRefusal().empty()) continue;
    return warnings.push_back(fmt::format("{} answered a message with an error; the first was a {}",
                                          Quoted(datapath.Name()), datapath.FirstRefusal()));
  }
}

std::optional<std::string> OpenFlowScheme::Failure() const {
  return m_outside ? m_outside->Failure() : m_failure;
}

void OpenFlowScheme::SwapRules(Network& network, NodeId node, const std::string& set) {
  rules.Swap(node, set, DatapathOf(network, node), m_warnings);
}

ControlTraffic OpenFlowScheme::GetControlTraffic() const {
  const ChannelCounts& counts = m_channel->Counts();
  return {counts.Total().packets, counts.Total().bytes, counts.busy};
}

}  // namespace weft::of
