#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "fabric/queues/buffer-settings.h"
#include "hosts/host-settings.h"
#include "network/scheme.h"
#include "scenario/event-settings.h"
#include "scenario/packet-settings.h"
#include "scenario/rules/scenario-openflow.h"
#include "scenario/study-settings.h"
#include "scenario/watch-settings.h"
#include "telemetry/telemetry-settings.h"
#include "topologies/topology-settings.h"
#include "traffic/generator.h"

namespace weft {

/// The keys at the top of a scenario.
struct RunSettings {
  /// The version of the scenario language.
  static constexpr uint64_t kFormat = 2;

  enum class Ties { Seeded, Scheduled };

  uint64_t format = kFormat;
  uint64_t seed = 1;
  std::optional<Duration> duration;
  Duration warmup{0};
  Origin origin;
  std::optional<Ties> ties = {};
  std::optional<std::vector<Bytes>> sizeClasses = {};

  void Declare(Section& section);
};

/// The [forwarding] table, with a table inside it for each scheme.
struct ForwardingSettings {
  struct Candidate {
    std::shared_ptr<Scheme> scheme;
    std::optional<Origin> origin;  ///< if the scenario has its table
  };

  size_t chosen = 0;  ///< in Schemes()
  bool coldStart = false;
  std::vector<Candidate> candidates;  ///< in the order of Schemes()
  Origin origin;

  void Declare(Section& section);
  const std::string& Name() const;
  const std::shared_ptr<Scheme>& Chosen() const { return candidates[chosen].scheme; }
};

/// The [output] table.
struct OutputSettings {
  std::vector<std::string> pcap;
  Bytes snapLength{65535};
  bool changes = false;
  std::optional<Duration> interval;
  Origin origin;

  void Declare(Section& section);
};

/// A scenario, checked and with every default filled in, and the topology and flows that follow from it.
struct Scenario {
  RunSettings run;
  TopologySettings topologySettings;
  ForwardingSettings forwarding;
  HostSettings hosts;
  std::vector<TrafficSettings> traffic;
  std::vector<PacketSettings> packets;  ///< the [[traffic]] blocks that are not flows
  std::vector<EventSettings> events;
  OpenFlowSettings openFlow;
  TelemetrySettings telemetry;
  OutputSettings output;
  StudySettings study;

  Topology topology;
  std::vector<Endpoint> endpoints;  ///< one for each host
  Workload workload;
  std::vector<OfferedTraffic> offered;  ///< one for each traffic block
  Warnings warnings;

  std::vector<WatchSettings> watches = {};
  /// A line for each file that was read, with the format that it was taken for and its counts.
  std::vector<std::string> inputsRead = {};
  std::vector<FixedRoute> routes = {};
  std::optional<BufferSettings> buffer = {};  ///< if the scenario has that table
  std::optional<QueuePlan> queues = {};       ///< unless one plain queue at each port will do

  /// The most that a switch's queue onto such a link can hold.
  QueueSize LongestQueueOf(const LinkProperties& link) const {
    return buffer && buffer->size ? QueueSize{buffer->size->count, false} : link.queue;
  }
};

/// How much of a scenario to work out. Every key is read and checked against its declaration either way.
enum class Extent { Topology, Everything };

constexpr uint64_t kLongestScenarioFile = 64 << 20;

/// Reads a scenario, and applies `assignments` ("dotted.key=value") to it. Throws InputError.
Scenario ParseScenario(std::string_view text, const std::string& source,
                       const std::vector<std::string>& assignments = {}, Extent extent = Extent::Everything);
Scenario LoadScenario(const std::string& path, const std::vector<std::string>& assignments = {},
                      Extent extent = Extent::Everything);

/// Every setting in force, as a scenario that repeats the run.
std::string WriteScenario(Scenario& scenario);

/// docs/settings.md.
std::string SettingsReference();
/// A JSON Schema of scenarios, for editors. Like the reference page, it has the parts that the program has
/// registered.
std::string ScenarioSchema();

}  // namespace weft
