#pragma once

#include "openflow/settings.h"
#include "sdn-controller/firewall/acl-settings.h"
#include "topologies/topology.h"

namespace weft {

struct Scenario;

/// The tables of a scenario that are for schemes with OpenFlow switches.
struct OpenFlowSettings {
  of::ControllerSettings controller;
  std::vector<of::RuleSettings> rules;
  std::vector<of::QueueSettings> queues;
  std::vector<sdn::AclSettings> acl;

  /// Lets the top of a scenario hold them.
  static void Allow(Section& top);
  void Read(const Value& document, Warnings& warnings);
  /// Their part of the reference page.
  static std::string Reference();
};

/// The switch that a block names, or else every one. Throws InputError.
std::vector<NodeId> SwitchesOf(const Topology& topology, const std::optional<std::string>& name,
                               const Origin& origin);

/// Reads the rules, checks them and the events that need OpenFlow, and hands them to the chosen scheme. Under
/// any other scheme they earn a warning. Throws InputError.
void ResolveOpenFlow(Scenario& scenario);
/// For the saved scenario. Rules from files are written out in it.
std::string WriteOpenFlow(Scenario& scenario);

}  // namespace weft
