#pragma once

// Topologies read from text, in forms that can be compared.

#include "support/samples.h"

namespace weft::test {

constexpr const char* kFileScenario = "topology = {kind = 'file', path = 'f'}\n";

inline Scenario ReadTopologyFile(const std::string& bytes, const Sets& sets = {}) {
  return ReadWith(kFileScenario, bytes, sets, Extent::Topology);
}

/// The links of the file, without those of the hosts that were added.
inline std::string LinksIn(const std::string& bytes, const Sets& sets = {}) {
  Sets bare = sets;
  bare.emplace_back("topology.hosts_per_switch=0");
  const Topology topology = ReadTopologyFile(bytes, bare).topology;
  std::string text;
  for (const Topology::Link& link : topology.Links()) {
    text += fmt::format("{}-{} {}{} {};", topology.GetNode(link.a).name, topology.GetNode(link.b).name,
                        ToString(link.properties.rate),
                        link.properties.reverseRate ? "/" + ToString(*link.properties.reverseRate) : "",
                        ToString(link.properties.delay));
  }
  return text;
}

/// All that a run can depend on.
inline std::string WholeOf(const Topology& topology) {
  std::string text;
  for (const Topology::Node& node : topology.Nodes())
    text += fmt::format("{} {} {} {} {}\n", node.name, node.isHost, node.ip.bits, node.mac.bits,
                        node.number.value_or(999));
  for (const auto& [a, b, own, cost] : topology.Links()) {
    text += fmt::format("{} {} {} {} {} {} {} {} {}\n", a, b, own.rate.bitsPerSecond,
                        own.RateFrom(1).bitsPerSecond, own.delay.count(), ToString(own.queue),
                        ToString(own.ecnThreshold.value_or(QueueSize{})), own.loss, cost.value_or(0));
  }
  return text;
}

/// The message with which the file is refused.
inline std::string TopologyRefusal(const std::string& bytes) { return RefusalWith(kFileScenario, bytes); }

}  // namespace weft::test
