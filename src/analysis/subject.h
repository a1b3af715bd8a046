#pragma once

#include "scenario/scenario.h"
#include "scenario/schemes.h"
#include "topologies/paths/wiring.h"

namespace weft::analysis {

/// What is analysed: a scenario with its flows, and its network as a graph.
struct Subject {
  explicit Subject(const Scenario& parsed) : scenario(parsed), wiring(parsed.topology) {}

  /// Hosts count from 0, as in a Flow.
  const Topology::Node& Host(uint32_t host) const {
    return scenario.topology.GetNode(scenario.topology.Hosts()[host]);
  }
  sdn::SwitchId SwitchOf(uint32_t host) const { return wiring.SwitchOf(scenario.topology.Hosts()[host]); }

  const Scenario& scenario;
  sdn::Wiring wiring;
};

/// One scheme, with the settings that the scenario gives it.
struct Candidate {
  std::string name;
  Scheme& scheme;
  Origin origin;

  /// A setting that the scheme keeps to itself, read back from its declaration.
  template <class T>
  T Setting(std::string_view key) const {
    const Value table = ParseToml(SectionOf(scheme).Write(), name);
    const Value* value = table.Find(key);
    return value != nullptr ? Codec<T>::Read(*value) : T();
  }
};

}  // namespace weft::analysis
