// A scenario as text, from the declarations of its settings.

#include <fmt/format.h>

#include "scenario/scenario-traffic.h"
#include "scenario/scenario.h"
#include "scenario/schemes.h"

namespace weft {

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

}  // namespace weft
