#pragma once

#include <memory>

#include "network/network.h"

namespace weft {

/// Builds a network from a plain main(), with no scenario file:
///
///     FatTreeHelper fatTree(4);
///     fatTree.SetRate(Gbps(10));
///     auto network = fatTree.Install(std::make_shared<ArpPath>());
///     ns3::InternetStackHelper().Install(network->Hosts());
///
/// The defaults are those of a scenario's [topology].
class TopologyHelper {
 public:
  explicit TopologyHelper(TopologySettings settings) : m_settings(std::move(settings)) {}

  void SetRate(Rate rate) { m_settings.link.rate = rate; }
  /// The rate of links between two switches.
  void SetFabricRate(Rate rate) { m_settings.fabricRate = rate; }
  void SetDelay(Duration delay) { m_settings.link.delay = delay; }
  void SetQueue(QueueSize queue) { m_settings.link.queue = queue; }
  void SetEcnThreshold(QueueSize threshold) { m_settings.link.ecnThreshold = threshold; }
  /// By default it is ns-3's RngRun.
  void SetSeed(uint64_t seed) { m_seed = seed; }
  /// All the rest.
  TopologySettings& Settings() { return m_settings; }

  /// Throws InputError for settings that make no topology, or none that the scheme can serve.
  std::unique_ptr<Network> Install(std::shared_ptr<Scheme> scheme) const;

 protected:
  explicit TopologyHelper(TopologySettings::Kind kind) { m_settings.kind = kind; }

 private:
  TopologySettings m_settings;
  std::optional<uint64_t> m_seed;
};

class FatTreeHelper : public TopologyHelper {
 public:
  explicit FatTreeHelper(uint64_t k, uint64_t levels = 3);
};

class Vl2Helper : public TopologyHelper {
 public:
  Vl2Helper(uint64_t aggPorts, uint64_t corePorts, uint64_t hostsPerTor);
};

class BCubeHelper : public TopologyHelper {
 public:
  BCubeHelper(uint64_t n, uint64_t level);
};

class DCellHelper : public TopologyHelper {
 public:
  DCellHelper(uint64_t n, uint64_t level);
};

}  // namespace weft
