#include "scenario/reference/scenario-tables.h"

#include <fmt/format.h>

#include "scenario/scenario.h"
#include "scenario/schemes.h"

namespace weft {
namespace {

constexpr std::string_view kAboutTopology =
    R"(The network: its shape, its links and its switches.

Hosts are named `h1`, `h2`, ... in rack order, and have Mininet's addresses (`10.0.0.1`, `00:00:00:00:00:01`).
Switches have names such as `edge1`, `agg1`, `core1`, `tor1`, `leaf1`, `spine1` or `s1`. Ports are numbered from 1, in
the order in which the links are listed. A host with several links forwards frames between them, unless
`relay = false`. A topology can have at most {} nodes, {} links, and {} links at one node.)";

constexpr std::string_view kAboutTraffic =
    R"(Each block describes a set of flows: their kind, their hosts, their start times and their sizes.

Flows are numbered in the order of the blocks. A scenario can have at most {} flows.

| `pattern` | Flows |
|---|---|
| `random` | A random host sends to any other host. By default there are as many flows as hosts. |
| `inter-rack` | A random host sends to a host in another rack. The default number of flows is the same. |
| `permutation` | Each host sends to one other host, and receives from one. |
| `shift` | Each host sends to the host that is `offset` places after it. |
| `all-to-all` | Each host sends to every other host. |
| `all-pairs` | Each pair of hosts has one flow, in one direction. |
| `one-to-all` | The host `from` sends to every other host. |
| `all-to-one` | Every other host sends to the host `to`. |
| `incast` | The flows come in bursts. In each burst, `senders` hosts start at once and send to one receiver. |
| `all-reduce`, `all-gather`, `reduce-scatter` | The hosts form a ring, and run this collective operation on it. |

[Traffic](traffic.md) explains lists of hosts, bursts, collectives, and flows that wait for other flows.

Without `load`, flows start `gap` apart, in the pattern's order. The pattern repeats if `flows` asks for more.

With `load`, flows arrive at random times, and each takes a random pair of hosts from the pattern. A load of 1 is the
sum of the senders' link rates or the sum of the receivers' link rates, whichever is less. For a server with several
links, the fastest link counts. Load counts only payload, so the links carry about 5% more, and also the acknowledgements.

If the topology has parts that are not connected, the pattern is applied to each part separately.

Pings that have a `pattern` and no `gap` start one after another, so that their ARP requests do not fill a queue or
overload a controller. The gap is the same under every scheme. It is 2 ms plus 0.1 ms for each switch, up to 20 ms.
If ten times the time to send a ping on the slowest link is longer, that is the gap. The gap is shortened if `stop` or
`duration` would otherwise cut pings off. With `gap = "0s"` or `format = 1`, all the pings start at once.)";

constexpr std::string_view kAboutSweep =
    R"(The values that `weft sweep` tries. It runs every combination of them, up to {} runs.

Each key names a setting in the same way as `--set`, and holds a list of values: `"traffic.1.load" = [0.2, 0.4]`.
`seed = {{from = 1, to = 20}}` is a range of whole numbers. The value `""` leaves the setting out of that run.

To change several settings together, list *cases*. A case is a table with a `label` and the settings. The key of the list
can be any name, as in
`hops = [{{label = 1, "traffic.1.to" = "h2"}}, {{label = 5, "traffic.1.to" = "h16", duration = "2s"}}]`.)";

using TableRole = ScenarioTable::Role;

ScenarioTable WithKeys(ScenarioTable table, const Section& section) {
  table.rows = section.Describe();
  table.settings = section.List();
  table.allowed = section.Allowed();
  return table;
}

template <class Settings>
ScenarioTable TableOf(TableRole role, const std::string& key, const std::string& heading,
                      const std::string& introduction) {
  Settings settings;
  return WithKeys({role, key, heading, introduction}, SectionOf(settings));
}

template <class Settings>
ScenarioTable SingleTable(const std::string& key, const std::string& introduction) {
  const char* level = key.find('.') == std::string::npos ? "##" : "###";
  return TableOf<Settings>(TableRole::Single, key, fmt::format("{} `[{}]`", level, key), introduction);
}

template <class Settings>
ScenarioTable Blocks(const std::string& key, const std::string& introduction) {
  return TableOf<Settings>(TableRole::Blocks, key, fmt::format("## `[[{}]]`", key), introduction);
}

}  // namespace

std::vector<ScenarioTable> ScenarioTables() {
  std::vector<ScenarioTable> tables;
  const auto add = [&](ScenarioTable table) { tables.push_back(std::move(table)); };
  add(TableOf<RunSettings>(TableRole::Single, "", "## At the top",
                           "These keys come before the first table."));
  add(SingleTable<TopologySettings>(
      "topology",
      fmt::format(kAboutTopology, fmt::group_digits(Topology::kMostNodes),
                  fmt::group_digits(Topology::kMostLinks), fmt::group_digits(Topology::kMostPorts))));
  add(TableOf<ListedLink>(
      TableRole::Inline, "topology", "### One link",
      "An entry of `links` or `overrides` can have a table with these keys as its third item."));
  add(SingleTable<BufferSettings>(
      "buffer", "How switches queue frames. See [queues and lossless fabrics](lossless.md)."));
  add(SingleTable<ForwardingSettings>("forwarding",
                                      "The forwarding scheme. Each scheme has its own table of settings. The "
                                      "tables of the other schemes are checked\n"
                                      "but have no effect, so one file can serve several schemes."));
  for (const RegisteredScheme& registered : Schemes()) {
    const std::string key = "forwarding." + registered.name;
    add(WithKeys({TableRole::Single, key, fmt::format("### `[{}]`", key), ""},
                 SectionOf(*registered.make())));
  }
  add(SingleTable<HostSettings>("hosts",
                                "The protocols of the hosts. [Hosts](hosts.md#defaults) explains the "
                                "defaults that depend on the network."));
  add(SingleTable<RdmaSettings>("hosts.rdma",
                                "The settings for traffic with `kind = \"rdma\"`. See [RoCE](roce.md)."));
  add(Blocks<TrafficSettings>("traffic",
                              fmt::format(kAboutTraffic, fmt::group_digits(Workload::kMostFlows))));
  add(TableOf<PacketSettings>(TableRole::Variant, "traffic", "### `kind = \"packet\"`",
                              "Such a block sends one IPv4 packet to test a policy. The packet is not a "
                              "flow, so the block takes these keys\n"
                              "instead of those above."));
  add(Blocks<FixedRoute>("route", "Each block fixes a path that you choose. See [routes](routes.md)."));
  add(Blocks<EventSettings>("event",
                            "Each block makes one change during the run. It happens before any flow that "
                            "starts at the same time."));
  add(TableOf<LinkChoice>(
      TableRole::Inline, "event", "### Choosing links",
      "`[\"a\", \"b\"]` means every link between two nodes, and `[\"a\", \"b\", 2]` means the second of "
      "those links.\n"
      "You can also choose links with a table, such as `{flow = 1, hop = 3}` or `{random = 3}`."));
  add(Blocks<WatchSettings>("watch",
                            "Each block records one link or one flow over time, or the switches' tables at "
                            "one moment. See\n[watches](watch.md)."));
  add(SingleTable<of::ControllerSettings>(
      "controller", "The controller of a scheme that has OpenFlow switches. See [OpenFlow](openflow.md)."));
  add(Blocks<of::RuleSettings>("rule",
                               "Each block gives rules to OpenFlow switches. See [rules](rules.md)."));
  add(Blocks<of::QueueSettings>("queue",
                                "Each block sets up an output queue on ports of OpenFlow switches."));
  add(Blocks<sdn::AclSettings>("acl",
                               "Each block is an entry of an access list, or names a file of entries. See "
                               "[the firewall](firewall.md)."));
  add(SingleTable<TelemetrySettings>("telemetry", "Path telemetry. See [telemetry](telemetry.md)."));
  add(SingleTable<OutputSettings>("output",
                                  "Optional result files, and the time step of the series in them."));
  add({TableRole::Sweep, "sweep", "## `[sweep]`",
       fmt::format(kAboutSweep, fmt::group_digits(StudySettings::kMostRuns))});
  add(SingleTable<PrecisionSettings>(
      "precision",
      "With this table, `weft sweep` [adds seeds](studies.md#as-many-seeds-as-it-takes) until one result is "
      "precise enough."));
  add(Blocks<PlotSettings>("plot", "Each block adds a plot to the standard plots."));
  add(SingleTable<SlurmSettings>("slurm", "The settings for `weft sweep --on slurm`."));
  return tables;
}

}  // namespace weft
