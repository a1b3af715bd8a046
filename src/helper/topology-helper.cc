#include "helper/topology-helper.h"

namespace weft {

std::shared_ptr<Network> TopologyHelper::Install(const std::string& scheme) const {
  Warnings warnings;
  return Share(Generate(m_schemes.Make(scheme, warnings), warnings));
}

std::unique_ptr<Network> TopologyHelper::Install(std::shared_ptr<Scheme> scheme) const {
  Warnings warnings;
  return Generate(m_schemes.Adopt(std::move(scheme), warnings), warnings);
}

std::unique_ptr<Network> TopologyHelper::Generate(const SchemeFactory::Made& scheme,
                                                  Warnings& warnings) const {
  Topology topology = TopologySettings(m_settings).Build(Seed(), warnings);
  return Build(std::move(topology), scheme, warnings);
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
