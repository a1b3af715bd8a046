#pragma once

#include <ns3/attribute.h>

#include <string>
#include <utility>
#include <vector>

#include "hosts/host-settings.h"

namespace weft {

/// The TypeId of the congestion control that `hosts.tcp` names. Throws std::invalid_argument.
std::string Ns3CongestionControl(const std::string& name);

/// Throws InputError unless ns-3 has the attribute and takes the value.
void CheckNs3Attribute(const Ns3Attribute& attribute);

/// Makes ns-3's defaults say what the host settings say, for as long as it lives.
class Ns3Defaults {
 public:
  explicit Ns3Defaults(const HostSettings& settings);
  Ns3Defaults(const Ns3Defaults&) = delete;
  Ns3Defaults& operator=(const Ns3Defaults&) = delete;
  ~Ns3Defaults();

 private:
  void Set(const std::string& name, const ns3::AttributeValue& value);

  std::vector<std::pair<std::string, ns3::Ptr<const ns3::AttributeValue>>> m_before;
};

}  // namespace weft
