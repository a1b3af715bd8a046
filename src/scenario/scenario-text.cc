// A scenario, and the language of scenarios, as text. Both come from the declarations of the settings.

#include <fmt/format.h>

#include "scenario/scenario-traffic.h"
#include "scenario/scenario.h"
#include "scenario/schemes.h"
#include "settings/tables.h"

namespace weft {
namespace {

constexpr std::string_view kIntroduction = R"(# Settings

<!-- Made from the declarations in the source: weft reference > docs/settings.md -->

A scenario is a TOML file in UTF-8, UTF-16 or Windows-1252. An unknown key is an error, and a key that has no effect gets a
warning. `weft check` prints a scenario with every default filled in.

| Quantity | Units |
|---|---|
| time | `ps`, `ns`, `us`, `ms`, `s`, `min`, `h`; at most 30 days |
| rate | `bps`, `kbps`, `Mbps`, `Gbps`, `Tbps`, or `Gb/s` and the like |
| size | `B`, `kB`, `MB`, `GB`, `TB` (powers of 1000), `KiB`, `MiB`, `GiB`; a bare number is bytes |
| frames or bytes | `100p` for frames, or a size |

`--set KEY=VALUE` changes a setting wherever a scenario is read. The key is dotted, and lists count from 1, as in
`--set traffic.1.load=0.6`. Text needs no quotes, except within a list. An empty value removes the key.
)";

}  // namespace

std::string WriteScenario(Scenario& scenario) {
  // Every default is written out, so the text means the same in today's format.
  RunSettings run = scenario.run;
  run.format = RunSettings::kFormat;
  std::string text = SectionOf(run).Write();
  const auto add = [&](std::string_view heading, const std::string& body) {
    if (!body.empty()) text += fmt::format("\n{}\n{}", heading, body);
  };
  add("[topology]", SectionOf(scenario.topologySettings).Write());
  if (scenario.buffer) add("[buffer]", SectionOf(*scenario.buffer).Write());
  ForwardingSettings& forwarding = scenario.forwarding;
  add("[forwarding]", SectionOf(forwarding).Write());
  for (size_t i = 0; i < forwarding.candidates.size(); ++i) {
    if (i != forwarding.chosen && !forwarding.candidates[i].origin) continue;
    add(fmt::format("[forwarding.{}]", Schemes()[i].name),
        SectionOf(*forwarding.candidates[i].scheme).Write());
  }
  add("[hosts]", SectionOf(scenario.hosts).Write());
  if (scenario.workload.Has(FlowKind::Rdma)) add("[hosts.rdma]", SectionOf(scenario.hosts.rdma).Write());
  text += WriteTraffic(scenario);
  for (PacketSettings& packet : scenario.packets) add("[[traffic]]", SectionOf(packet).Write());
  for (EventSettings& event : scenario.events) add("[[event]]", SectionOf(event).Write());
  for (FixedRoute& route : scenario.routes) add("[[route]]", SectionOf(route).Write());
  for (WatchSettings& watch : scenario.watches) add("[[watch]]", SectionOf(watch).Write());
  text += WriteOpenFlow(scenario);
  if (!scenario.telemetry.pairs.empty()) add("[telemetry]", SectionOf(scenario.telemetry).Write());
  add("[output]", SectionOf(scenario.output).Write());
  return text + scenario.study.Write();
}

std::string SettingsReference() {
  std::string text(kIntroduction);
  text += Describe<RunSettings>("## At the top", "");
  text += Describe<TopologySettings>(
      "## `[topology]`",
      fmt::format(
          "Hosts are `h1`, `h2`, ... in rack order, with Mininet's addresses (`10.0.0.1`, "
          "`00:00:00:00:00:01`).\n"
          "Switches are `edge1`, `agg1`, `core1`, `tor1`, `leaf1`, `spine1` or `s1`. Ports count from 1 in "
          "the order\n"
          "that links are listed. A host with several links relays, unless `relay = false`. The limits are\n"
          "{} nodes, {} links, and {} links at one node.",
          fmt::group_digits(Topology::kMostNodes), fmt::group_digits(Topology::kMostLinks),
          fmt::group_digits(Topology::kMostPorts)));
  text += Describe<ListedLink>("### One link", "The third item of an entry in `links` or `overrides`.");
  text += Describe<BufferSettings>(
      "## `[buffer]`", "How switches queue frames. See [queues and lossless fabrics](lossless.md).");
  text += Describe<ForwardingSettings>(
      "## `[forwarding]`",
      "The tables of other schemes are checked and left in peace, so one file can serve several.");
  for (const RegisteredScheme& registered : Schemes()) {
    text += fmt::format("\n### `[forwarding.{}]`\n\n{}", registered.name,
                        SectionOf(*registered.make()).Describe());
  }
  text += Describe<HostSettings>(
      "## `[hosts]`", "[Hosts](hosts.md#defaults) explains the defaults that follow from the network.");
  text += Describe<RdmaSettings>("### `[hosts.rdma]`",
                                 "For traffic with `kind = \"rdma\"`. See [RoCE](roce.md).");
  text += DescribeTraffic();
  text += Describe<PacketSettings>(
      "### `kind = \"packet\"`",
      "One IPv4 packet that tests a policy. It is not a flow, and takes these keys instead.");
  text += Describe<FixedRoute>("## `[[route]]`", "A path of your own choice. See [routes](routes.md).");
  text += Describe<EventSettings>(
      "## `[[event]]`", "Each event does one thing. It comes before any flow that starts at the same time.");
  text += Describe<LinkChoice>(
      "### Choosing links",
      "`[\"a\", \"b\"]` is every link between two nodes, and `[\"a\", \"b\", 2]` the second of them. Or use\n"
      "`{flow = 1, hop = 3}` or `{random = 3}`.");
  text += Describe<WatchSettings>(
      "## `[[watch]]`",
      "Each follows one link or one flow over time, or shows the switches' tables. See [watches](watch.md).");
  text += OpenFlowSettings::Reference();
  text += Describe<TelemetrySettings>("## `[telemetry]`", "See [telemetry](telemetry.md).");
  text += Describe<OutputSettings>("## `[output]`", "");
  return text + StudySettings::Reference();
}

}  // namespace weft
