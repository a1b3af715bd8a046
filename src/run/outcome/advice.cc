#include "run/outcome/advice.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "openflow/openflow-scheme.h"
#include "scenario/scheme-limits.h"
#include "topologies/paths/distances.h"

namespace weft {
namespace {

/// Each step gives its advice if it applies, and otherwise nothing. The surest come first.
class Adviser {
 public:
  Adviser(const Simulation& simulation, const FlowTrouble& trouble)
      : m_simulation(simulation),
        m_scenario(simulation.GetScenario()),
        m_scheme(simulation.GetNetwork().GetScheme()),
        m_trouble(trouble),
        m_flow(simulation.Log().FlowOf(trouble.flow)),
        m_record(simulation.Log()[trouble.flow]),
        m_stream(IsReliable(simulation.Log().KindOf(trouble.flow))),
        m_recoveryBound(m_scheme.RecoveryBound(m_scenario.topology)) {}

  std::string Advise() const {
    for (const auto step : {&Adviser::OnNoPath, &Adviser::OnNoLoss, &Adviser::OnChosenLoss,
                            &Adviser::OnSlowArp, &Adviser::OnLimit, &Adviser::OnController,
                            &Adviser::OnRecovery, &Adviser::OnColdStart, &Adviser::OnLossyLinks}) {
      if (std::string advice = (this->*step)(); !advice.empty()) return advice;
    }
    return OnForwarding();
  }

 private:
  std::string OnNoPath() const {
    if (m_trouble.hadPath) return "";
    // The event that cut the last path is the one after the latest stage that had one.
    for (size_t events = m_trouble.events; events > 0; --events) {
      const EventSettings& event = *m_simulation.Events()[events - 1].event;
      if (event.IsFailure() && Joins(StageAfterEvents(m_simulation, events - 1)))
        return fmt::format("{} left no path between the two hosts", Name(event));
    }
    const bool stubs = !m_scenario.topologySettings.relay;
    return fmt::format("the topology has no path between the two hosts{}",
                       stubs ? " while topology.relay is false" : "");
  }

  std::string OnNoLoss() const {
    if (m_trouble.reason) return "";
    const Duration start = m_simulation.Log().StartOf(m_trouble.flow);
    if (m_record.end == start)
      return "its host had no free port, because too many flows to one host were open at once";
    const Duration giveUp = m_scenario.hosts.giveUp;
    if (m_record.end - start < giveUp)
      return "it reached its stop time before any data had arrived; give it a later stop";
    return fmt::format("its frames took longer than hosts.give_up, which is {}; raise that setting",
                       ToString(giveUp));
  }

  /// Losses that the scenario's own settings ask for.
  std::string OnChosenLoss() const {
    const std::string_view tolerance =
        m_stream ? ", or raise hosts.give_up" : " (UDP and ping do not retransmit lost packets)";
    switch (*m_trouble.reason) {
      case DropReason::QueueFull:
        return fmt::format("raise {} or send more slowly{}",
                           m_scenario.topologySettings.sharesBuffers ? "buffer.size" : "topology.queue",
                           tolerance);
      case DropReason::RandomLoss:
        return fmt::format("lower topology.loss, or the loss of its links{}", tolerance);
      case DropReason::Meter:
        return fmt::format("raise the rate of the meter or of the [[acl]] entry that polices it{}",
                           tolerance);
      case DropReason::TooLong:
        return "the rules push more headers than a frame can hold";
      default:
        return "";
    }
  }

  std::string OnSlowArp() const {
    if (m_trouble.reason != DropReason::Unresolved) return "";
    const Duration retry = m_scenario.hosts.arpRetry;
    if (m_trouble.resumed && m_record.arpRetryWait == 0s) {
      return "a host holds only about 100 packets while it asks for an address; set hosts.arp = \"static\", "
             "or send more slowly";
    }
    const Duration roundTrip =
        LongestRoundTrip(m_scenario.topology, 0, m_scenario.topologySettings.fabric.switchDelay);
    if (roundTrip < kArpRequestLimit * retry) return "";
    return fmt::format(
        "a round trip can take {}, and a host gives up after three requests; raise "
        "hosts.arp_retry from {}, or set hosts.arp = \"static\"",
        ToString(std::chrono::ceil<std::chrono::microseconds>(roundTrip)), ToString(retry));
  }

  std::string OnLimit() const {
    if (m_trouble.reason == DropReason::LinkDown || m_trouble.reason == DropReason::SwitchDown) return "";
    const std::optional<PassedLimit> passed =
        m_scheme.LimitPassedIn(StageAfterEvents(m_simulation, m_trouble.events), SchemeContextOf(m_scenario));
    if (passed && passed->cutsPaths) return passed->text;
    if (m_trouble.reason != DropReason::Expired) return "";
    return fmt::format("{}raise hosts.ttl from {}",
                       m_simulation.OpenFlow() != nullptr
                           ? "check the rules that set or decrease the time to live, or "
                           : "",
                       m_scenario.hosts.ttl);
  }

  std::string OnController() const {
    if (m_simulation.OpenFlow() == nullptr) return "";
    if (m_simulation.OpenFlow()->Failure()) return "no switch was connected to the controller";
    if (m_trouble.reason == DropReason::Rule) return "";
    for (size_t i = m_trouble.events; i > 0; --i) {
      const EventSettings& event = *m_simulation.Events()[i - 1].event;
      if (event.controllerDown) return fmt::format("the controller had been down since {}", Name(event));
      if (event.controllerUp && i <= m_trouble.earlierEvents) break;
    }
    const Duration busy = m_scheme.GetControlTraffic().busy;
    if (2 * busy > m_simulation.Simulated())
      return "the controller was busy for most of the run; lower controller.service_time";
    if (m_trouble.reason != DropReason::Controller) return "";
    if (busy > 0s)
      return "the controller did not answer in time; see controller.service_time and controller.delay";
    return "no controller answered; set controller.connect, or give the switches a [[rule]] for these frames";
  }

  std::string OnRecovery() const {
    if (m_trouble.reason == DropReason::Rule) return "";
    const EventSettings* event = Culprit();
    if (event == nullptr) return "";
    const std::string table = "[forwarding." + m_scenario.forwarding.Name() + "]";
    if (m_recoveryBound == kNever) {
      return fmt::format(
          "a path existed, but with its settings in {} the scheme does not promise to recover from {}", table,
          Name(*event));
    }
    const bool slowToDetect = !event->IsSilent() && m_scenario.topologySettings.fabric.detection > 0s;
    return fmt::format(
        "a path existed, but the scheme had not yet recovered from {}; shorten {}its timers in {}{}",
        Name(*event), slowToDetect ? "topology.detection or " : "", table, MorePatience());
  }

  std::string OnColdStart() const {
    if (!m_scenario.forwarding.coldStart || m_recoveryBound == kNever || m_trouble.since > m_recoveryBound ||
        m_trouble.reason == DropReason::Rule)
      return "";
    return fmt::format(
        "the scheme had not yet converged; start the flow later, or set forwarding.cold_start = false{}",
        MorePatience());
  }

  std::string OnLossyLinks() const {
    // With less, three ARP requests or three probes in a row are seldom lost.
    constexpr double kHeavyLoss = 0.1;
    if (m_trouble.reason == DropReason::Rule && HasOwnRules()) return "";
    const Topology& topology = m_scenario.topology;
    Stage sound = StageAfterEvents(m_simulation, m_trouble.events);
    for (LinkId link = 0; link < topology.Links().size(); ++link) {
      if (m_simulation.GetNetwork().GetLink(link).Properties().loss >= kHeavyLoss)
        sound.SetLinkUp(link, false);
    }
    if (Joins(sound)) return "";
    return "every path crosses a link with heavy loss, which also loses ARP and the scheme's own frames; "
           "lower topology.loss, or the loss of that link";
  }

  std::string OnForwarding() const {
    const bool unresolved = m_trouble.reason == DropReason::Unresolved;
    const bool onlyRules = m_simulation.OpenFlow() != nullptr && m_recoveryBound == kNever &&
                           m_simulation.GetConvergence().frames + m_scheme.GetControlTraffic().messages == 0;
    if (onlyRules && !HasOwnRules())
      return "nothing tells the switches how to forward; add a [[rule]], or set controller.connect";
    if (!unresolved && HasOwnRules())
      return "a path existed, but the switches' entries did not use it; see [[rule]], [[acl]] and the "
             "controller";
    if (!unresolved) {
      return fmt::format("a path existed, but the scheme did not use it; see its settings in [forwarding.{}]",
                         m_scenario.forwarding.Name());
    }
    // ARP's frames belong to no flow, so only the whole run's counts can hint at their fate.
    std::vector<std::string_view> causes;
    if (HasOwnRules()) causes.emplace_back("rules that do not forward ARP");
    for (const auto& [reason, cause] : {std::pair(DropReason::RandomLoss, "random loss"),
                                        {DropReason::QueueFull, "full queues"},
                                        {DropReason::Controller, "a controller that did not answer"}}) {
      if (theLedger.counts.Dropped(reason) > 0) causes.emplace_back(cause);
    }
    return fmt::format(
        "a path existed, but ARP requests or their replies were lost{}{}; with hosts.arp = \"static\", hosts "
        "need no ARP",
        causes.empty() ? "" : ", perhaps because of ", fmt::join(causes, " or "));
  }

  /// The event that the scheme was most likely still coping with, or null. A failure on the flow's own path
  /// comes before another failure, and that before any other change.
  const EventSettings* Culprit() const {
    const bool metFailure =
        m_trouble.reason == DropReason::LinkDown || m_trouble.reason == DropReason::SwitchDown;
    const EventSettings* culprit = nullptr;
    int highest = metFailure ? 1 : 0;
    for (size_t i = m_trouble.events; i > 0; --i) {
      const FaultInjector::Applied& applied = m_simulation.Events()[i - 1];
      const EventSettings& event = *applied.event;
      // A scheme that promises nothing can be blamed only for a flow that it had been carrying.
      const bool inTime = m_recoveryBound == kNever ? metFailure || m_record.firstArrival <= *event.at
                                                    : m_trouble.since - *event.at <= m_recoveryBound;
      if (!event.ChangesPaths() || !inTime || IsAboutOtherHosts(applied)) continue;
      const int rank = !event.IsFailure() ? 1 : (IsOnPath(applied) ? 3 : 2);
      if (rank <= highest) continue;
      highest = rank;
      culprit = &event;
    }
    return culprit;
  }

  /// Whether the event changes only the cables of hosts that have no part in the flow.
  bool IsAboutOtherHosts(const FaultInjector::Applied& applied) const {
    const Topology& topology = m_scenario.topology;
    const auto isOther = [&](NodeId node) {
      return !topology.Forwards(node) && node != topology.Hosts()[m_flow.source] &&
             node != topology.Hosts()[m_flow.destination];
    };
    if (applied.event->IsAboutHost()) return isOther(topology.NodeNamed(applied.event->NodeName()));
    return applied.event->Links() != nullptr &&
           std::all_of(applied.links.begin(), applied.links.end(), [&](LinkId link) {
             return isOther(topology.GetLink(link).a) || isOther(topology.GetLink(link).b);
           });
  }

  bool IsOnPath(const FaultInjector::Applied& applied) const {
    Stage alone(m_scenario.topology);
    applied.event->ApplyTo(alone, applied.links);
    const Trail path = m_simulation.Log().FirstPath(m_trouble.flow);
    return std::any_of(path.begin(), path.end(),
                       [&](uint32_t direction) { return !alone.Works(direction / 2); });
  }

  bool Joins(const Stage& stage) const {
    const std::vector<NodeId>& hosts = m_scenario.topology.Hosts();
    return Reachability(stage).Joins(hosts[m_flow.source], hosts[m_flow.destination]);
  }

  bool HasOwnRules() const {
    const OpenFlowSettings& own = m_scenario.openFlow;
    return m_simulation.OpenFlow() != nullptr &&
           (!own.rules.empty() || !own.acl.empty() || own.controller.connect || own.controller.listen);
  }

  std::string_view MorePatience() const { return m_stream ? ", or raise hosts.give_up" : ""; }

  static std::string Name(const EventSettings& event) {
    return fmt::format("the {} at {}", event.Action(), ToString(*event.at));
  }

  const Simulation& m_simulation;
  const Scenario& m_scenario;
  const Scheme& m_scheme;
  const FlowTrouble& m_trouble;
  const Flow& m_flow;
  const FlowRecord& m_record;
  bool m_stream;
  Duration m_recoveryBound;
};

}  // namespace

std::string AdviseOn(const Simulation& simulation, const FlowTrouble& trouble) {
  return Adviser(simulation, trouble).Advise();
}

}  // namespace weft
