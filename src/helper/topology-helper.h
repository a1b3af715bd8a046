#pragma once

#include "helper/network-helper.h"

namespace weft {

/// Builds a generated topology from a plain main(), with no scenario file:
///
///     FatTreeHelper fatTree(4);
///     fatTree.SetRate(Gbps(10));
///     auto network = fatTree.Install("arp-path");
///     ns3::InternetStackHelper().Install(network->Hosts());
class TopologyHelper : public NetworkHelper {
 public:
  explicit TopologyHelper(TopologySettings settings) : NetworkHelper(std::move(settings)) {}

  /// Every key of [topology].
  TopologySettings& Settings() { return m_settings; }

  // These throw InputError for settings that make no topology, or none that the scheme can serve.
  /// The network lives at least until Simulator::Destroy.
  std::shared_ptr<Network> Install(const std::string& scheme) const;
  /// The caller must keep the network until Simulator::Run returns.
  std::unique_ptr<Network> Install(std::shared_ptr<Scheme> scheme) const;

 protected:
  explicit TopologyHelper(TopologySettings::Kind kind) : NetworkHelper(TopologySettings()) {
    m_settings.kind = kind;
  }

 private:
  std::unique_ptr<Network> Generate(const SchemeFactory::Made& scheme, Warnings& warnings) const;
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
