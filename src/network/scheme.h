#pragma once

#include <ns3/ptr.h>

#include "settings/section.h"
#include "topologies/topology.h"

namespace weft {

class Network;
class Switch;

/// What a scheme is told of a scenario before the run.
struct SchemeContext {
  const Topology& topology;
  bool staticArp;  ///< hosts will never broadcast
  Origin origin;   ///< of the scheme's table, or of the `scheme` key if it has none
  uint64_t mtu = 1500;
  uint64_t hostTtl = 64;
  std::vector<uint64_t> laterCosts = {};  ///< one for each link that an event will give a cost
};

/// A way of forwarding: its settings, and the switch that does it. One object serves one network.
class Scheme {
 public:
  virtual ~Scheme() = default;

  /// Binds the settings of [forwarding.<name>].
  virtual void Declare(Section& /*section*/) {}
  /// Fills in defaults that follow from the topology. Throws InputError if the scheme cannot work there.
  virtual void Check(const SchemeContext& /*context*/, Warnings& /*warnings*/) {}

  /// Makes the switch for a node that forwards. The network then adds its ports.
  virtual ns3::Ptr<Switch> MakeSwitch(Network& network, NodeId node) = 0;
  /// The network is built, and its switches are about to get power.
  virtual void Prepare(Network& /*network*/) {}
  /// Before its time 0 the run waits this long, and as long again until the network is settled.
  virtual Duration ConvergenceTime(const Network& /*network*/) const { return 0s; }
  virtual bool IsSettled(const Network& /*network*/) const { return true; }
  /// The scheme's promise, for a network that is not congested: this long after the last failure or return is
  /// detected, every two hosts that have a path can talk. Asked only after Check.
  virtual Duration RecoveryBound(const Topology& /*topology*/) const { return 3s; }

  /// What it has to say of the run, for `scheme_figures` in summary.json. A name ends in its unit.
  virtual std::map<std::string, double> Figures() const { return {}; }

  /// A link has failed, returned or changed its cost. A protocol must learn that from its ports and
  /// messages; this is for a scheme that models its control plane as a delay.
  virtual void LinkChanged(Network& /*network*/, LinkId /*link*/) {}
};

}  // namespace weft
