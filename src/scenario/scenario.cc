#include "scenario/scenario.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "scenario/resolve/scenario-hosts.h"
#include "scenario/resolve/scenario-moves.h"
#include "scenario/resolve/scenario-queues.h"
#include "scenario/rules/scenario-routes.h"
#include "scenario/scenario-traffic.h"
#include "scenario/scheme-limits.h"
#include "scenario/schemes.h"
#include "settings/activity.h"
#include "settings/tables.h"
#include "settings/text/text-file.h"

namespace weft {
namespace {

void ReadSchemes(const Value& document, ForwardingSettings& forwarding, Warnings& warnings) {
  ReadTable(document, "forwarding", forwarding, warnings);
  const Value* tables = document.Find("forwarding");
  for (const RegisteredScheme& registered : Schemes()) {
    ForwardingSettings::Candidate& candidate = forwarding.candidates.emplace_back();
    candidate.scheme = registered.make();
    const Value* table = tables != nullptr ? tables->Find(registered.name) : nullptr;
    Warnings unheeded;
    const bool chosen = registered.name == forwarding.Name();
    if (table != nullptr)
      candidate.origin = SectionOf(*candidate.scheme).Read(*table, chosen ? warnings : unheeded);
  }
}

void ResolvePackets(Scenario& scenario) {
  Duration previous{0};
  for (PacketSettings& packet : scenario.packets) {
    packet.Resolve(scenario.topology, scenario.topologySettings.fabric.mtu, previous);
    previous = *packet.start;
    if (previous >= scenario.run.duration.value_or(kNever))
      throw InputError(packet.origin.Of("start"),
                       fmt::format("the packet starts at {}, when the run has ended", ToString(previous)));
  }
}

void CheckSizeClasses(const RunSettings& run) {
  if (!run.sizeClasses) return;
  const std::vector<Bytes>& sizes = *run.sizeClasses;
  if (sizes.size() == 2 && !(sizes[1] < sizes[0])) return;
  throw InputError(run.origin.Of("size_classes"),
                   "size_classes needs two sizes, the smaller one first, as in [\"100kB\", \"1MB\"]");
}

void CheckTimes(Scenario& scenario) {
  const RunSettings& run = scenario.run;
  if (run.duration && run.warmup >= *run.duration)
    throw InputError(run.origin.Of("warmup"), "warmup must end before duration");
  for (const EventSettings& event : scenario.events) {
    event.Check(scenario.topology, scenario.workload.flows.size());
    if (run.duration && *event.at >= *run.duration) {
      scenario.warnings.push_back(
          event.origin.Of("at").Say("the event has no effect; the run ends before it"));
    }
  }
  if (scenario.traffic.empty() && scenario.packets.empty() && scenario.events.empty() && !run.duration) {
    scenario.warnings.push_back(
        run.origin.table.Say("with no [[traffic]] and no duration, the run ends at time 0"));
  }
}

}  // namespace

void RunSettings::Declare(Section& section) {
  section.Add("format", format, 1, kFormat,
              "The version of the scenario language. With 1, the defaults are those of release 0.1.");
  section.Add("seed", seed,
              "The seed of all random choices. The same scenario and seed give the same results.");
  section.Add("duration", duration, 1ns, kLongestTime, "The length of the run, in simulated time.")
      .Default("until the last flow ends");
  section.Add("warmup", warmup,
              "The statistics leave out the time before this moment, and the flows that start in that time.");
  section
      .Add("size_classes", sizeClasses,
           "Two sizes that divide the flows into classes. Mice are smaller than the first size, and "
           "elephants are larger than the second.")
      .Default("`[\"10kB\", \"10MB\"]`");
  section
      .AddChoice("ties", ties, {"seeded", "scheduled"},
                 "The order of frames that arrive at the same instant: a random order that depends on the "
                 "seed, or the order in which they were scheduled.")
      .Default("`seeded`; `scheduled` with `classic` hosts");
  for (const char* table : {"topology", "buffer", "forwarding", "hosts", "traffic", "event", "route", "watch",
                            "telemetry", "output"})
    section.Allow(table);
  OpenFlowSettings::Allow(section);
  StudySettings::Allow(section);
}

void ForwardingSettings::Declare(Section& section) {
  std::vector<std::string> names;
  for (const RegisteredScheme& registered : Schemes()) section.Allow(names.emplace_back(registered.name));
  section.AddChoice("scheme", chosen, names, "The scheme by which the switches forward frames.");
  section.Add("cold_start", coldStart,
              "With `true`, the switches are powered on at time 0. With `false`, the scheme converges before "
              "time 0.");
}

const std::string& ForwardingSettings::Name() const { return Schemes()[chosen].name; }

void OutputSettings::Declare(Section& section) {
  section.Add("pcap", pcap, "The nodes whose frames are captured in pcap files.");
  section
      .Add("snap_length", snapLength, Bytes{14}, Bytes{65535},
           "How many bytes of each frame a capture keeps.")
      .Only("with `pcap`", [this] { return !pcap.empty(); });
  section.Add("changes", changes,
              "Writes `changes.csv`, which lists each change of a route or of a port's role.");
  section
      .Add("interval", interval, 1ns, kLongestTime,
           "The time step of `throughput.csv`, and of each watch that has no `interval` of its own.")
      .Default("a round value that gives at most 200 rows");
}

Scenario ParseScenario(std::string_view text, const std::string& source,
                       const std::vector<std::string>& assignments, Extent extent) {
  Activity activity("reading the scenario");
  Value document = ParseToml(text, source);
  for (const std::string& assignment : assignments) Assign(document, assignment);

  Scenario scenario;
  Warnings& warnings = scenario.warnings;
  scenario.run.origin = SectionOf(scenario.run).Read(document, warnings);
  CheckSizeClasses(scenario.run);
  if (document.Find("topology") == nullptr)
    throw InputError(document.place, "a scenario needs a [topology] table");
  ReadTable(document, "topology", scenario.topologySettings, warnings);
  ReadBuffer(document, scenario);
  ReadSchemes(document, scenario.forwarding, warnings);
  if (scenario.run.format == 1) scenario.hosts.profile = HostSettings::Profile::Classic;
  ReadTraffic(document, scenario);
  ReadHosts(document, scenario);
  ReadBlocks(document, "event", scenario.events, warnings);
  ReadBlocks(document, "route", scenario.routes, warnings);
  ReadBlocks(document, "watch", scenario.watches, warnings);
  scenario.openFlow.Read(document, warnings);
  ReadTable(document, "telemetry", scenario.telemetry, warnings);
  ReadTable(document, "output", scenario.output, warnings);
  scenario.study.Read(document, warnings);

  activity.Become("making the topology");
  scenario.topology = scenario.topologySettings.Build(scenario.run.seed, warnings);
  scenario.topologySettings.NoteUnaskedRelay(scenario.topology, scenario.run.format, warnings);
  if (!scenario.topology.Source().empty()) scenario.inputsRead.push_back(scenario.topology.Source());
  if (extent == Extent::Topology) return scenario;

  activity.Become("making the flows");
  ResolveHosts(scenario);
  ResolveTraffic(scenario);
  CheckControls(scenario);
  ResolvePackets(scenario);
  scenario.telemetry.Pairs(scenario.topology);
  ResolveMoves(scenario);
  CheckTimes(scenario);
  ResolveQueues(scenario);
  CheckWatches(scenario.watches, scenario.topology, scenario.workload.flows.size(), scenario.run.duration);
  activity.Become("checking the scheme");
  ResolveOpenFlow(scenario);
  ResolveRoutes(scenario);
  CheckScheme(scenario);
  for (const std::string& name : scenario.output.pcap) {
    Blaming(scenario.output.origin.Of("pcap"), [&] { return scenario.topology.NodeNamed(name); });
  }
  return scenario;
}

Scenario LoadScenario(const std::string& path, const std::vector<std::string>& assignments, Extent extent) {
  return ParseScenario(ReadTextFile(path, kLongestScenarioFile), path, assignments, extent);
}

}  // namespace weft
