#include "run/simulation.h"

#include <fmt/format.h>
#include <ns3/node-list.h>
#include <ns3/simulator.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <set>

#include "engine/event-loop.h"
#include "hosts/light/light-stack.h"
#include "hosts/ns3/ns3-stack.h"
#include "run/outcome/outcome.h"
#include "run/packet-injector.h"
#include "run/results/telemetry-log.h"
#include "run/watch/imbalance-sampler.h"
#include "run/watch/queue-sampler.h"
#include "run/watch/watch-log.h"
#include "scenario/scenario-traffic.h"
#include "settings/activity.h"
#include "topologies/paths/partition.h"

namespace weft {
namespace {

/// A node's name as the start of a file name that no other node's can equal.
std::string FileStem(const std::string& name, NodeId node) {
  constexpr size_t kLongest = 200;
  std::string stem = PercentEncode(
      name, [](char c) { return std::isalnum(static_cast<unsigned char>(c)) == 0 && c != '_'; });
  return stem.size() <= kLongest ? stem : fmt::format("{}.{}", stem.substr(0, kLongest), node);
}

/// How long the run is sure to last, unless it is interrupted.
Duration LeastLength(const Scenario& scenario) {
  if (scenario.run.duration) return *scenario.run.duration;
  Duration last{0};
  for (const Flow& flow : scenario.workload.flows) last = std::max(last, flow.start);
  return last;
}

}  // namespace

Simulation::Simulation(const Scenario& scenario, const std::string& scheduler, size_t threads)
    : Simulation(scenario, scheduler, PlanThreads(scenario, scheduler, threads)) {}

Simulation::Simulation(const Scenario& scenario, const std::string& scheduler, ThreadPlan plan)
    : m_scenario(scenario), m_trafficStart(TrafficStart(scenario)), m_threads(std::move(plan)) {
  const Activity activity("building the network");
  UseScheduler(scheduler);
  if (scenario.run.ties == RunSettings::Ties::Seeded) m_ties.emplace(scenario.run.seed);
  theLedger = {};
  theLedger.counts.created = Frames().InUse();
  const NetworkSettings settings{scenario.topologySettings.fabric, scenario.run.seed,
                                 scenario.hosts.arp == HostSettings::Arp::Static, scenario.queues};
  m_network = std::make_unique<Network>(scenario.topology, scenario.forwarding.Chosen(), settings);
  if (m_ties) StartWindows(detail::mainClock.wheel != nullptr);
  if (m_threads.warns) m_warnings.push_back(m_threads.Explain());
}

void Simulation::StartWindows(bool onOwnLoop) {
  const Topology& topology = m_scenario.topology;
  const auto idOf = [&](NodeId node) { return m_network->GetNode(node)->GetId(); };
  if (m_threads.divided) m_division.emplace(m_threads.window);
  const std::vector<uint16_t> parts = Partition(topology, m_threads.threads);
  if (onOwnLoop) {
    WindowLoop::Plan plan{m_threads.part, m_threads.threads, {}, m_threads.leastShared, m_threads.window};
    plan.partOfNode.resize(ns3::NodeList::GetNNodes());
    for (NodeId node = 0; node < parts.size(); ++node) plan.partOfNode[idOf(node)] = parts[node];
    m_windows.emplace(plan, *m_ties);
  }
  for (uint32_t direction = 0; direction < 2 * topology.Links().size(); ++direction)
    m_network->PortOf(direction).LeadTo(onOwnLoop ? parts[topology.Head(direction)] : Port::kNoPart);
}

Simulation::~Simulation() {
  const Activity activity("freeing the network");
  Watch({});
  m_captures.clear();
  m_packets.reset();
  m_runner.reset();
  m_stack.reset();
  m_faults.reset();
  m_measured.reset();
  m_log.reset();
  m_ties.reset();
  ns3::Simulator::Destroy();
}

void Simulation::Run(const std::string& folder, const Observer& observer) {
  const auto consult = [this, observer] {
    if (!observer || observer(GetProgress())) return;
    m_ending = Ending::Interrupted;
    ns3::Simulator::Stop();
  };
  Activity activity("waiting for the scheme to converge");
  Watch(consult);
  consult();
  if (!m_scenario.forwarding.coldStart) Converge();

  activity.Become("setting up the hosts");
  // Steps that the scenario has chosen stay on its multiples.
  const std::optional<Duration> interval = m_scenario.output.interval;
  m_log =
      std::make_unique<FlowLog>(m_scenario.workload, interval.value_or(0s), interval ? 0s : m_trafficStart);
  StartCaptures(folder + "/pcap");
  m_network->GetScheme().OnRunStart(folder + "/pcap");
  if (m_scenario.output.changes) m_changes.emplace(*m_network, folder + "/changes.csv");
  if (!m_scenario.telemetry.pairs.empty()) {
    m_telemetry = std::make_unique<TelemetryLog>(*m_network, m_scenario.telemetry,
                                                 m_scenario.workload.flows.size(), folder + "/telemetry.csv");
  }
  // Scheduled in this order, what falls at one time comes as: the end, the start of measuring, events, flows.
  const Duration length = Length();
  if (m_scenario.run.duration) ns3::Simulator::Stop(ToTime(length));
  m_measured.emplace(*m_network, *m_log, MeasuredFrom());
  m_faults = std::make_unique<FaultInjector>(m_scenario.events, *m_network, *m_log, m_warnings);
  StartTraffic();
  WatchLog watches(m_scenario, *m_network, *m_stack, *m_log, folder);
  const SampleTimes::Period sampled{m_log->Epoch() + MeasuredFrom(),
                                    m_log->Epoch() + LeastLength(m_scenario)};
  QueueSampler queues(*m_network, sampled);
  ImbalanceSampler imbalance(*m_network, sampled);
  activity.Become("simulating");
  consult();
  RunFor(length);
  NoteDeadlock(true);
  activity.Become("writing the results");
  m_simulated = m_log->Elapsed();
  if (m_scenario.run.duration && m_ending == Ending::Complete) m_runner->OnRunEnd();

  watches.Close(m_warnings);
  m_distributions = {queues.Table(), imbalance.Table()};
  for (Capture& capture : m_captures) capture.Close();
  if (m_changes) m_changes->Close();
  if (m_telemetry) m_telemetry->Close();
  if (m_packets) WriteFile(folder + "/packets.csv", m_packets->Table());
  if (m_packets && m_ending == Ending::Complete) m_wrongFates = m_packets->WrongFates();
  m_network->GetScheme().OnRunEnd(m_warnings);
  if (theLedger.counts.Outstanding() != Frames().InUse()) {
    throw std::logic_error(fmt::format("the frames do not add up: {} have no fate, but {} are in flight",
                                       static_cast<int64_t>(theLedger.counts.Outstanding()),
                                       Frames().InUse()));
  }
  WarnOfOutcome();
}

void Simulation::AwaitAcknowledgements() {
  if (m_scenario.run.duration || m_ending != Ending::Complete) return;
  FlowLog& log = *m_log;
  std::vector<FlowId> waiting;
  std::map<FlowId, FlowRecord> failed;
  std::vector<std::pair<uint64_t, uint64_t>> counts;
  for (FlowId id = 1; id <= m_scenario.workload.flows.size(); ++id) {
    counts.emplace_back(log[id].sentPackets, log[id].lostPackets);
    if (log[id].status != FlowStatus::Completed) {
      failed[id] = log[id];
    } else if (IsReliable(log.KindOf(id)) && !log[id].IsAcknowledged()) {
      waiting.push_back(id);
    }
  }
  const auto isDone = [&](FlowId id) { return log[id].IsAcknowledged(); };
  const auto overdue = [&] {
    return m_ending != Ending::Complete || log.Elapsed() - m_simulated >= m_scenario.hosts.giveUp;
  };
  for (Duration step = 1us; !overdue() && !std::all_of(waiting.begin(), waiting.end(), isDone); step *= 2)
    RunFor(step);
  m_ending = Ending::Complete;
  for (const auto& [id, record] : failed) log[id] = record;
  for (FlowId id = 1; id <= counts.size(); ++id)
    std::tie(log[id].sentPackets, log[id].lostPackets) = counts[id - 1];
}

of::OpenFlowScheme* Simulation::OpenFlow() const { return m_network->GetScheme().AsOpenFlow(); }

void Simulation::RunFor(Duration time) {
  if (m_ending != Ending::Complete) return;
  ns3::Simulator::Stop(ToTime(time));
  ns3::Simulator::Run();
  if (theLedger.storm) m_ending = Ending::Storm;
  NoteDeadlock(false);
}

void Simulation::NoteDeadlock(bool atEnd) {
  DeadlockWatch* watch = m_network->Deadlocks();
  if (watch == nullptr || m_ending != Ending::Complete) return;
  if (atEnd) watch->LookNow();
  if (watch->Found()) m_ending = Ending::Deadlock;
}

void Simulation::Converge() {
  constexpr Duration kPatience = 1000s;
  constexpr int kMostSteps = 100;
  const Scheme& scheme = m_network->GetScheme();
  const Duration step = scheme.ConvergenceTime(*m_network);
  RunFor(step);
  // The wait grows, so that a network that never settles is not asked a million times.
  for (int steps = 1; m_ending == Ending::Complete && !scheme.IsSettled(*m_network); ++steps) {
    if (steps >= kMostSteps && Now() >= kPatience) {
      m_warnings.push_back(
          fmt::format("the scheme had not settled {} after power-on; the run began anyway", ToString(Now())));
      break;
    }
    RunFor(std::max({step, Now() / kMostSteps, Duration(1us)}));
  }
  m_convergence.time = Now();
  m_convergence.messages = scheme.GetControlTraffic().messages;
  for (uint32_t direction = 0; direction < 2 * m_scenario.topology.Links().size(); ++direction) {
    Port& port = m_network->PortOf(direction);
    m_convergence.frames += port.Counters().frames;
    m_convergence.bytes += port.Counters().bytes;
    port.ResetCounters();
  }
  // Frames that were lost before time 0 must still unbalance the ledger.
  const uint64_t outstanding = theLedger.counts.Outstanding();
  theLedger.counts = {};
  theLedger.counts.created = outstanding;
}

void Simulation::StartCaptures(const std::string& folder) {
  const Topology& topology = m_scenario.topology;
  std::set<NodeId> nodes;
  for (const std::string& name : m_scenario.output.pcap) nodes.insert(topology.NodeNamed(name));
  if (!nodes.empty()) std::filesystem::create_directories(folder);
  const size_t kept = m_scenario.output.snapLength.count;
  for (const NodeId id : nodes) {
    const Topology::Node& node = topology.GetNode(id);
    const std::string stem = folder + "/" + FileStem(node.name, id);
    if (node.isHost) m_captures.emplace_back(m_network->HostPort(id), stem + ".pcap", kept);
    int places = 1;
    for (const Topology::Attachment& place : node.otherPlaces) {
      m_captures.emplace_back(m_network->PortOf(place.direction),
                              fmt::format("{}-place{}.pcap", stem, ++places), kept);
    }
    for (size_t i = 0; i < node.ports.size() && topology.Forwards(id); ++i) {
      m_captures.emplace_back(m_network->PortOf(node.ports[i].direction),
                              fmt::format("{}-eth{}.pcap", stem, i + 1), kept);
    }
  }
}

void Simulation::StartTraffic() {
  std::vector<HostInterface> hosts;
  std::vector<Rate> rates;
  std::vector<uint32_t> nodes;
  for (const NodeId host : m_scenario.topology.Hosts()) {
    if (m_division) nodes.push_back(m_network->GetNode(host)->GetId());
    rates.push_back(m_scenario.endpoints[hosts.size()].rate);
    hosts.push_back({&m_network->HostPort(host), m_scenario.topology.GetNode(host).ip});
  }
  if (m_scenario.hosts.stack == HostSettings::Stack::Ns3) {
    m_stack = MakeNs3Stack(hosts, m_scenario.hosts, *m_log, m_scenario.run.seed);
  } else {
    m_stack = std::make_unique<LightStack>(hosts, m_scenario.hosts, *m_log, m_scenario.run.seed);
  }
  m_runner = std::make_unique<FlowRunner>(
      *m_log, *m_stack, std::move(rates), m_scenario.hosts.giveUp, [this] { StopIfAllEnded(); },
      m_scenario.run.duration.value_or(kNever), nodes);
  m_faults->SetRunner(*m_runner);
  if (m_windows && !m_scenario.run.duration)
    m_windows->SetAssurance([this](Duration end) { return m_runner->GoesOnUntil(end); });
  if (!m_scenario.packets.empty())
    m_packets = std::make_unique<PacketInjector>(m_scenario.packets, *m_network, *m_log,
                                                 [this] { StopIfAllEnded(); });
  for (const Flow& flow : m_scenario.workload.flows) {
    m_totalBytes += static_cast<double>(m_scenario.workload.TotalBytes(flow).value_or(0));
  }
}

void Simulation::StopIfAllEnded() const {
  const bool ended =
      m_runner->Ended() == m_scenario.workload.flows.size() && (!m_packets || m_packets->HasEnded());
  if (ended && !m_scenario.run.duration) ns3::Simulator::Stop();
}

/// The longest that the run can last.
Duration Simulation::Length() const {
  if (m_scenario.run.duration) return *m_scenario.run.duration;
  if (!m_scenario.workload.flows.empty() || !m_scenario.packets.empty()) return kLongestTime;
  Duration last{0};
  for (const EventSettings& event : m_scenario.events) last = std::max(last, *event.at);
  return last;
}

Simulation::Progress Simulation::GetProgress() const {
  if (!m_runner) return {0s, 0, false};
  Duration known = m_scenario.run.duration.value_or(0s);
  for (const FlowProfile& profile : m_scenario.workload.profiles) {
    if (!m_scenario.run.duration && profile.stop != kNever) known = std::max(known, profile.stop);
  }
  const double done = known > 0s
                          ? ToSeconds(Simulated()) / ToSeconds(known)
                          : static_cast<double>(m_log->Throughput().Total()) / std::max(m_totalBytes, 1.0);
  return {Simulated(), std::min(done, 1.0)};
}

void Simulation::WarnOfOutcome() {
  const Warnings outcome = ExplainOutcome(*this);
  m_warnings.insert(m_warnings.end(), outcome.begin(), outcome.end());
}

}  // namespace weft
