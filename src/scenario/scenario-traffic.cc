#include "scenario/scenario-traffic.h"

#include "scenario/scenario-inputs.h"
#include "settings/tables.h"
#include "settings/text/words.h"
#include "topologies/paths/distances.h"
#include "topologies/paths/reach.h"
#include "traffic/block-order.h"
#include "traffic/ping-spacing.h"

namespace weft {
namespace {

/// Names in lower case, of hosts and of switches with one host. A name that two share leads to no host.
using LooseNames = std::unordered_map<std::string, std::optional<uint32_t>>;

LooseNames LooseNamesOf(const Topology& topology) {
  LooseNames names;
  for (const NodeId host : topology.Hosts()) {
    for (const NodeId node : {host, topology.RackOf(host)}) {
      if (node != host && topology.GetNode(node).isHost) continue;
      const uint32_t index = topology.HostIndex(host);
      std::optional<uint32_t>& entry =
          names.emplace(Lower(Trim(topology.GetNode(node).name)), index).first->second;
      if (entry != index) entry.reset();
    }
  }
  return names;
}

HostDirectory DirectoryOf(const Topology& topology) {
  HostDirectory directory;
  directory.count = static_cast<uint32_t>(topology.Hosts().size());
  directory.named = [&](const std::string& name) { return topology.HostIndex(topology.HostNamed(name)); };
  directory.find = [&](const std::string& name) -> std::optional<uint32_t> {
    const std::optional<NodeId> node = topology.Find(name);
    if (!node || !topology.GetNode(*node).isHost) return std::nullopt;
    return topology.HostIndex(*node);
  };
  directory.findLoosely = [&topology, names = LooseNames()](const std::string& name) mutable {
    if (names.empty()) names = LooseNamesOf(topology);
    const auto found = names.find(Lower(name));
    return found == names.end() ? std::nullopt : found->second;
  };
  for (NodeId id = 0; id < topology.Nodes().size(); ++id) {
    const Topology::Node& node = topology.GetNode(id);
    if (node.number)
      directory.numbered[*node.number] = node.isHost ? topology.HostIndex(id) : HostDirectory::kSwitch;
  }
  return directory;
}

/// Of the last `count` flows, which are those of `block`.
void WarnOfUnreachable(Scenario& scenario, const Reachability& reach, const TrafficSettings& block,
                       uint64_t count) {
  const std::vector<NodeId>& hosts = scenario.topology.Hosts();
  const auto apart = [&](const Flow& flow) {
    return !reach.Joins(hosts[flow.source], hosts[flow.destination]);
  };
  const auto name = [&](uint32_t host) { return Quoted(scenario.topology.GetNode(hosts[host]).name); };
  const std::vector<Flow>& flows = scenario.workload.flows;
  const auto first = std::find_if(flows.end() - static_cast<ptrdiff_t>(count), flows.end(), apart);
  if (first == flows.end()) return;
  scenario.warnings.push_back(block.origin.table.Say(
      fmt::format("{} is unreachable from {}, because no path joins them; {} of the flows cannot arrive",
                  name(first->destination), name(first->source), std::count_if(first, flows.end(), apart))));
}

/// None for format 1, where pings start all at once.
std::optional<PingSpacing> PingSpacingOf(const Scenario& scenario) {
  if (scenario.run.format == 1) return std::nullopt;
  PingSpacing spacing{scenario.topology.ForwarderCount(), kFastestRate};
  for (const Topology::Link& link : scenario.topology.Links())
    spacing.slowestLink = std::min(spacing.slowestLink, link.properties.SlowerRate());
  return spacing;
}

/// Reads the [[traffic]] blocks that describe one packet, and takes them out of the document. Returns each
/// block's number among those that are left, or 0.
std::vector<uint64_t> TakePackets(Value& document, std::vector<PacketSettings>& packets, Warnings& warnings) {
  std::vector<uint64_t> numbers;
  for (Value& list : document.items) {
    if (list.key != "traffic" || list.kind != Value::Kind::Array) continue;
    for (Value& block : std::exchange(list.items, {})) {
      const bool isPacket = block.Find("kind") != nullptr && block.Find("kind")->text == "packet";
      numbers.push_back(isPacket ? 0 : list.items.size() + 1);
      if (!isPacket) {
        list.items.push_back(std::move(block));
        continue;
      }
      PacketSettings& packet = packets.emplace_back();
      packet.origin = SectionOf(packet).Read(block, warnings);
    }
  }
  return numbers;
}

}  // namespace

void ReadTraffic(Value& document, Scenario& scenario) {
  const std::vector<uint64_t> numbers = TakePackets(document, scenario.packets, scenario.warnings);
  ReadBlocks(document, "traffic", scenario.traffic, scenario.warnings);
  for (TrafficSettings& block : scenario.traffic) {
    if (block.tcp) scenario.hosts.otherControls.push_back(*block.tcp);
    // A saved scenario has its packets after its flows.
    const auto renumber = [&](uint64_t& number) {
      if (number < 1 || number > numbers.size()) return;
      if (numbers[number - 1] == 0) {
        throw InputError(
            block.origin.Of("after"),
            fmt::format("after: block {} is a single packet, and has no flows to wait for", number));
      }
      number = numbers[number - 1];
    };
    if (block.after) renumber(*block.after);
    for (uint64_t& number : block.afterList) renumber(number);
  }
}

std::vector<Endpoint> EndpointsOf(const Scenario& scenario) {
  const Topology& topology = scenario.topology;
  const std::vector<uint32_t> parts = Components(topology);
  std::vector<Endpoint> endpoints;
  endpoints.reserve(topology.Hosts().size());
  for (const NodeId host : topology.Hosts()) {
    const std::vector<Topology::Attachment>& ports = topology.GetNode(host).ports;
    Rate rate = ports.empty() ? scenario.topologySettings.link.rate : Rate{};
    for (const Topology::Attachment& port : ports)
      rate = std::max(rate, topology.GetLink(port.Link()).properties.RateFrom(port.direction % 2));
    endpoints.push_back({topology.RackOf(host), rate, parts[host]});
  }
  return endpoints;
}

void ResolveTraffic(Scenario& scenario) {
  TrafficContext context{
      scenario.endpoints,    DirectoryOf(scenario.topology),       scenario.run.seed,
      scenario.run.duration, scenario.topologySettings.fabric.mtu, PingSpacingOf(scenario)};
  context.followsStatedMeans = context.namesLimitPatterns = context.takesListPriorities =
      scenario.run.format > 1;
  const Reachability reach(scenario.topology);
  for (TrafficSettings& block : scenario.traffic) {
    scenario.offered.push_back(
        GenerateFlows(block, scenario.offered.size(), context, scenario.workload, scenario.warnings));
    WarnOfUnreachable(scenario, reach, block, scenario.offered.back().flows);
    const std::string& read = scenario.offered.back().inputRead;
    if (!read.empty() && std::count(scenario.inputsRead.begin(), scenario.inputsRead.end(), read) == 0)
      scenario.inputsRead.push_back(read);
  }
  OrderBlocks(scenario.traffic, scenario.offered, scenario.workload);
  NameCopies(scenario);
}

Duration TrafficStart(const Scenario& scenario) {
  Duration first = kNever;
  // The wait for the first of a block's random arrivals is part of its traffic.
  for (const TrafficSettings& block : scenario.traffic) {
    if (!block.file && block.Awaited().empty()) first = std::min(first, block.start);
  }
  for (const Flow& flow : scenario.workload.flows) {
    if (!flow.waits) first = std::min(first, flow.start);
  }
  for (const PacketSettings& packet : scenario.packets) first = std::min(first, *packet.start);
  return first == kNever ? 0s : first;
}

std::string WriteTraffic(Scenario& scenario) {
  std::string text;
  for (TrafficSettings& block : scenario.traffic) {
    text += "\n[[traffic]]\n" + SectionOf(block).Write();
    if (block.sizes) text += fmt::format("# mean_size_bytes = {:.10g}\n", block.sizes->Mean());
  }
  return text;
}

}  // namespace weft
