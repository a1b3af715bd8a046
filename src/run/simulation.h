#pragma once

#include <deque>
#include <functional>
#include <memory>

#include "engine/division.h"
#include "engine/tie-order.h"
#include "fabric/windows/window-loop.h"
#include "fabric/wire/pcap.h"
#include "hosts/flow-runner.h"
#include "run/fault-injector.h"
#include "run/results/measured-period.h"
#include "run/results/scheme-tables.h"
#include "run/thread-plan.h"
#include "scenario/scenario.h"

namespace weft {

class PacketInjector;
class TelemetryLog;

/// One run of a scenario. It owns ns3::Simulator from its construction to its destruction.
class Simulation {
 public:
  enum class Ending { Complete, Interrupted, Storm, Deadlock };

  struct Progress {
    Duration simulated;
    double done;        ///< an estimate, from 0 to 1
    bool begun = true;  ///< time 0 has come
  };
  /// Called many times a second. The run is interrupted if it returns false.
  using Observer = std::function<bool(const Progress&)>;

  /// What the scheme spent before time 0.
  struct Convergence {
    Duration time{0};
    uint64_t frames = 0;
    uint64_t bytes = 0;
    uint64_t messages = 0;  ///< to and from a controller
  };

  /// What was sampled in the measured period, as CSV files.
  struct Distributions {
    std::string queueLengths;
    std::optional<std::string> imbalance;  ///< if any switch has several uplinks
  };

  /// Builds the network. The scenario must outlive the simulation, and serves only one. With 0 `threads`, it
  /// takes as many as will pay. On several, a trace that a program connects is called on any of them.
  explicit Simulation(const Scenario& scenario, const std::string& scheduler = "wheel", size_t threads = 1);
  Simulation(const Scenario& scenario, const std::string& scheduler, ThreadPlan plan);
  Simulation(const Simulation&) = delete;
  Simulation& operator=(const Simulation&) = delete;
  ~Simulation();

  /// Runs to the end. Captures, and the tables that are made on the way, go into `folder`. Throws
  /// std::logic_error if the frames do not add up.
  void Run(const std::string& folder = ".", const Observer& observer = {});

  /// A run with no duration ends as its last byte arrives, before the sender knows. This goes on until the
  /// senders of all completed flows do. The flows' counts of packets stay as they were, but the network's
  /// counters do not, so read those first.
  void AwaitAcknowledgements();

  const Scenario& GetScenario() const { return m_scenario; }
  Network& GetNetwork() const { return *m_network; }
  const ThreadPlan& Threads() const { return m_threads; }
  /// All zeros on one thread.
  WindowLoop::Work SharedWork() const { return m_windows ? m_windows->GetWork() : WindowLoop::Work(); }
  /// Null unless the scheme has OpenFlow switches.
  of::OpenFlowScheme* OpenFlow() const;
  /// When the measured period begins: once the warm-up is over and the traffic has begun. The run may end
  /// first.
  Duration MeasuredFrom() const { return std::max(m_scenario.run.warmup, m_trafficStart); }

  // The rest are for after Run.
  Ending GetEnding() const { return m_ending; }
  /// Null unless that is the Ending.
  const Deadlock* GetDeadlock() const {
    return m_ending == Ending::Deadlock ? &*m_network->Deadlocks()->Found() : nullptr;
  }
  Duration Simulated() const { return std::min(m_simulated, m_log->Elapsed()); }
  const FlowLog& Log() const { return *m_log; }
  /// The payload that was delivered from MeasuredFrom on.
  uint64_t MeasuredBytes() const { return m_measured->DeliveredBytes(); }
  const MeasuredPeriod& Measured() const { return *m_measured; }
  const Distributions& GetDistributions() const { return m_distributions; }
  const Convergence& GetConvergence() const { return m_convergence; }
  const std::vector<FaultInjector::Applied>& Events() const { return m_faults->History(); }
  const FaultInjector& Faults() const { return *m_faults; }
  const OutageLog& Outages() const { return m_faults->Outages(); }
  /// What went wrong in the run that a user should hear of.
  const Warnings& GetWarnings() const { return m_warnings; }
  /// A line for each injected packet that did not meet the fate expected of it.
  const std::vector<std::string>& WrongFates() const { return m_wrongFates; }

 private:
  void StartWindows(bool onOwnLoop);
  void RunFor(Duration time);
  void NoteDeadlock(bool atEnd);
  void Converge();
  void StartCaptures(const std::string& folder);
  void StartTraffic();
  void StopIfAllEnded() const;
  Duration Length() const;
  Progress GetProgress() const;
  void WarnOfOutcome();

  const Scenario& m_scenario;
  Duration m_trafficStart;
  ThreadPlan m_threads;
  std::optional<TieOrder> m_ties;
  std::optional<Division> m_division;
  std::optional<WindowLoop> m_windows;
  std::unique_ptr<Network> m_network;
  std::unique_ptr<FlowLog> m_log;
  std::optional<MeasuredPeriod> m_measured;
  std::unique_ptr<HostStack> m_stack;
  std::unique_ptr<FaultInjector> m_faults;
  std::unique_ptr<FlowRunner> m_runner;
  std::unique_ptr<PacketInjector> m_packets;
  std::unique_ptr<TelemetryLog> m_telemetry;
  std::deque<Capture> m_captures;
  std::optional<ChangeLog> m_changes;
  Convergence m_convergence;
  Distributions m_distributions;
  Ending m_ending = Ending::Complete;
  Duration m_simulated = kNever;
  double m_totalBytes = 0;
  Warnings m_warnings;
  std::vector<std::string> m_wrongFates;
};

}  // namespace weft
