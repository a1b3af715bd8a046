#include "network/helpers.h"

#include <ns3/rng-seed-manager.h>

#include <iostream>

namespace weft {

std::unique_ptr<Network> TopologyHelper::Install(std::shared_ptr<Scheme> scheme) const {
  const uint64_t seed = m_seed.value_or(ns3::RngSeedManager::GetRun());
  TopologySettings settings = m_settings;
  Warnings warnings;
  Topology topology = settings.Build(seed, warnings);
  scheme->Check({topology, false, {}, settings.fabric.mtu}, warnings);
  for (const std::string& warning : warnings) std::cerr << "warning: " << warning << '\n';
  return std::make_unique<Network>(std::move(topology), std::move(scheme),
                                   NetworkSettings{settings.fabric, seed});
}

FatTreeHelper::FatTreeHelper(uint64_t k, uint64_t levels) : TopologyHelper(TopologySettings::Kind::FatTree) {
  Settings().k = k;
  Settings().levels = levels;
}

Vl2Helper::Vl2Helper(uint64_t aggPorts, uint64_t corePorts, uint64_t hostsPerTor)
    : TopologyHelper(TopologySettings::Kind::Vl2) {
  Settings().aggPorts = aggPorts;
  Settings().corePorts = corePorts;
  Settings().hostsPerTor = hostsPerTor;
}

BCubeHelper::BCubeHelper(uint64_t n, uint64_t level) : TopologyHelper(TopologySettings::Kind::BCube) {
  Settings().n = n;
  Settings().level = level;
}

DCellHelper::DCellHelper(uint64_t n, uint64_t level) : TopologyHelper(TopologySettings::Kind::DCell) {
  Settings().n = n;
  Settings().level = level;
}

}  // namespace weft
