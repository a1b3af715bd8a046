#pragma once

#include <ns3/application-container.h>
#include <ns3/node-container.h>
#include <ns3/object-factory.h>

#include "helper/workload/workload-application.h"

namespace weft {

/// Offers a workload of TCP flows between the hosts of any ns-3 network:
///
///     WorkloadHelper workload("web-search", 0.3);
///     ApplicationContainer applications = workload.Install(hosts);
///
/// The payload of the flows that each host begins is, on average, `load` times the rate of its link. That is
/// the meaning of `load` in a scenario too.
class WorkloadHelper {
 public:
  /// `sizes` is "web-search", "data-mining" or the path of a size table, and `unit` is as the scenario's key
  /// `size_unit`. Throws InputError.
  WorkloadHelper(const std::string& sizes, double load, const std::string& unit = "");
  WorkloadHelper(SizeDistribution sizes, double load);

  /// An attribute of weft::WorkloadApplication.
  void SetAttribute(const std::string& name, const ns3::AttributeValue& value) { m_factory.Set(name, value); }
  const SizeDistribution& Sizes() const { return m_sizes; }

  /// One application for each host. The hosts need their addresses first: the first IPv4 address of each is
  /// used, or else its first global IPv6 address. Throws InputError.
  ns3::ApplicationContainer Install(const ns3::NodeContainer& hosts) const;

 private:
  SizeDistribution m_sizes;
  double m_load;
  ns3::ObjectFactory m_factory;
};

}  // namespace weft
