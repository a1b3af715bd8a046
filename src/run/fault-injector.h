#pragma once

#include <map>

#include "network/network.h"
#include "run/damage.h"
#include "run/results/outage-log.h"
#include "scenario/event-settings.h"

namespace weft {

/// Makes a scenario's events happen, and records what each came to.
class FaultInjector {
 public:
  struct Applied {
    const EventSettings* event;
    std::vector<LinkId> links;  ///< empty for an event about a switch
    uint64_t id;                ///< its place in the scenario, from 1
    bool watched;               ///< the log has the throughput around it
  };

  /// Times count from the log's time 0. An event that finds no link to act on adds a warning.
  FaultInjector(const std::vector<EventSettings>& events, Network& network, FlowLog& log, Warnings& warnings);

  const std::vector<Applied>& History() const { return m_history; }
  /// In the order of History.
  const OutageLog& Outages() const { return m_outages; }

 private:
  void Apply(const EventSettings& event, uint64_t index, bool watched);
  void ApplyToOpenFlow(const EventSettings& event);
  std::vector<LinkId> OnPath(const EventSettings& event);

  Network& m_network;
  FlowLog& m_log;
  Warnings& m_warnings;
  Stage m_stage;
  Damage m_damage;
  OutageLog m_outages;
  std::vector<Applied> m_history;
  std::map<std::pair<uint64_t, uint64_t>, std::vector<LinkId>> m_takenDown;  ///< by flow and hop
};

}  // namespace weft
