#pragma once

#include <memory>
#include <string>

#include "helper/attributes.h"
#include "network/scheme.h"
#include "topologies/topology-settings.h"

namespace weft {

/// Makes a scheme for a helper, with the defaults that the program has set and the helper's own attributes.
///
/// Each registered scheme has an ns-3 type, such as weft::ArpPath, whose attributes are its settings. Those
/// of the built-in controller belong to weft::Controller.
class SchemeFactory {
 public:
  /// A scheme with its settings, which have yet to be checked against a network.
  struct Made {
    std::shared_ptr<Scheme> scheme;
    std::string type;
    Origin origin;

    /// Throws InputError if the scheme cannot work there.
    void Check(const Topology& topology, const FabricSettings& fabric, Warnings& warnings) const;
  };

  void Set(const std::string& name, const ns3::AttributeValue& value) { m_values.Set(name, value); }

  // These throw InputError.
  Made Make(const std::string& name, Warnings& warnings) const;
  /// For a scheme that the program has made itself. A default applies only where it has left the setting
  /// alone.
  Made Adopt(std::shared_ptr<Scheme> scheme, Warnings& warnings) const;

 private:
  AttributeValues m_values;
};

}  // namespace weft
