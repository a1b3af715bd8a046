#include "experiment/scenario-traffic.h"

#include "settings/tables.h"
#include "topologies/paths.h"

namespace weft {
namespace {

constexpr std::string_view kTraffic =
    R"(Each block says what, who, when and how much. Flow ids run through the blocks in order, and a scenario has at
most {} flows.

| `pattern` | Flows |
|---|---|
| `random` | A random sender, to any other host; by default as many flows as hosts |
| `inter-rack` | The same, to a host in another rack |
| `permutation` | Each host sends to one other, and receives from one |
| `shift` | Each host sends to the one `offset` places on |
| `all-to-all`, `all-pairs` | Each ordered pair; each unordered pair |
| `one-to-all`, `all-to-one` | `from` to every other host; every other host to `to` |

Without `load`, flows start `gap` apart in the pattern's order, and the pattern repeats if `flows` asks for more.
With `load`, each arrival draws a pair from the pattern. A load of 1 is the sum of the link rates of the senders
or of the receivers, whichever is less; a server with several links counts its fastest. Load counts payload, so
the links carry about 5% more, and the acknowledgements.)";

void WarnOfUnreachable(Scenario& scenario) {
  const std::vector<uint32_t> parts = Components(scenario.topology);
  const std::vector<NodeId>& hosts = scenario.topology.Hosts();
  const auto apart = [&](const Flow& flow) {
    return parts[hosts[flow.source]] != parts[hosts[flow.destination]];
  };
  const std::vector<Flow>& flows = scenario.workload.flows;
  const auto first = std::find_if(flows.begin(), flows.end(), apart);
  if (first == flows.end()) return;
  scenario.warnings.push_back(scenario.traffic[first->profile].origin.table.Say(
      fmt::format("{} is unreachable from {}, for no path joins them; {} of the flows cannot arrive",
                  Quoted(scenario.topology.GetNode(hosts[first->destination]).name),
                  Quoted(scenario.topology.GetNode(hosts[first->source]).name),
                  std::count_if(first, flows.end(), apart))));
}

}  // namespace

void ResolveTraffic(Scenario& scenario) {
  const std::vector<NodeId>& hosts = scenario.topology.Hosts();
  const auto findHost = [&](const std::string& name) {
    return static_cast<uint32_t>(
        std::lower_bound(hosts.begin(), hosts.end(), scenario.topology.HostNamed(name)) - hosts.begin());
  };
  const TrafficContext context{scenario.endpoints, findHost, scenario.run.seed, scenario.run.duration,
                               scenario.topologySettings.fabric.mtu};
  for (TrafficSettings& block : scenario.traffic) {
    scenario.offered.push_back(GenerateFlows(block, context, scenario.workload, scenario.warnings));
  }
  WarnOfUnreachable(scenario);
}

std::string WriteTraffic(Scenario& scenario) {
  std::string text;
  for (TrafficSettings& block : scenario.traffic) {
    text += "\n[[traffic]]\n" + SectionOf(block).Write();
    if (block.sizes) text += fmt::format("# mean_size_bytes = {:.10g}\n", block.sizes->Mean());
  }
  return text;
}

std::string DescribeTraffic() {
  return Describe<TrafficSettings>("## `[[traffic]]`",
                                   fmt::format(kTraffic, fmt::group_digits(Workload::kMostFlows)));
}

}  // namespace weft
