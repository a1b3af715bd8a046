#pragma once

#include <ns3/ptr.h>

#include <typeinfo>

#include "network/fixed-route.h"
#include "network/result-table.h"
#include "network/survey.h"
#include "report/plots/style.h"
#include "settings/section.h"
#include "topologies/paths/stage.h"
#include "topologies/topology.h"

namespace weft {

class Network;
class Switch;
namespace of {
class OpenFlowScheme;
}  // namespace of

/// What a scheme is told of a scenario before the run.
struct SchemeContext {
  const Topology& topology;
  bool staticArp;  ///< hosts will never broadcast
  Origin origin;   ///< of the scheme's table, or of the `scheme` key if it has none
  uint64_t mtu = 1500;
  uint64_t hostTtl = 64;
  std::vector<uint64_t> laterCosts = {};  ///< one for each link that an event will give a cost
  std::string table = "forwarding.NAME";  ///< of the scheme's settings, for messages
  Duration switchDelay{0};
  double bulkBytes = 0;      ///< the payload of all the flows, which bounds what a queue can hold
  bool failsOneWay = false;  ///< an event will fail a link in one direction
  /// The most bytes that ARP can find ahead of it in a switch's queue, if that is not the link's `queue`.
  std::optional<uint64_t> arpQueueBytes = {};
};

/// A setting whose value is too small for a network.
struct PassedLimit {
  std::string key;        ///< in the scheme's table, if it is there
  std::string text;       ///< what will go wrong, and the value that would do
  double need = 0;        ///< above 0, and higher where a higher value is needed
  bool cutsPaths = true;  ///< so that it can explain a failed flow
};

/// What a scheme has exchanged with its controller.
struct ControlTraffic {
  uint64_t messages = 0;
  uint64_t bytes = 0;
  Duration busy{0};  ///< the controller's time at work
};

/// An address that a program has given to a host. A host may have several.
struct HostAddress {
  NodeId host = 0;
  IpAddress ip;
};

/// What a scheme can deliver, besides ARP and IPv4 from one of its hosts to another.
struct Carried {
  bool otherProtocols = true;    ///< such as IPv6
  bool foreignAddresses = true;  ///< IPv4 for an address beyond a host that is a gateway
  bool groups = true;            ///< broadcasts and multicasts of IPv4
  bool changedMacs = true;       ///< frames for a host that has got another MAC address
};

/// What is known of a port of a switch that is not in a Network.
struct LonePort {
  Rate rate;
  bool toBridge = false;      ///< another switch or bridge is on its channel, or may be
  bool inSharedLoop = false;  ///< its channel is shared, and part of a loop of bridges
};

/// A way of forwarding: its settings, and the switch that does it. One object serves one network.
class Scheme {
 public:
  virtual ~Scheme() = default;

  /// Binds the settings of [forwarding.<name>].
  virtual void Declare(Section& /*section*/) {}
  /// Fills in defaults that follow from the topology. Throws InputError if the scheme cannot work there.
  virtual void Check(const SchemeContext& /*context*/, Warnings& /*warnings*/) {}
  /// Asked after Check, about the network as each event leaves it, and when a flow has failed.
  virtual std::optional<PassedLimit> LimitPassedIn(const Stage& /*stage*/,
                                                   const SchemeContext& /*context*/) const {
    return std::nullopt;
  }

  static constexpr const char* kWhyNoRoutes = "it has no controller that sets the path of each pair of hosts";
  /// Whether the scheme can follow paths that the user chooses. One that can overrides AddRoute too.
  virtual bool TakesRoutes() const { return false; }
  /// Call it before Check, which refuses a route that is not a path. Throws InputError unless TakesRoutes.
  virtual void AddRoute(const FixedRoute& route) {
    throw InputError(route.origin.table,
                     std::string("the scheme cannot follow a route, because ") + kWhyNoRoutes);
  }

  /// Why it cannot follow a host that moves to another switch. Empty if it can, from its ports and messages.
  virtual std::string WhyNoMoves() const {
    return "it does not declare support for hosts that move (see Scheme::WhyNoMoves)";
  }

  /// Makes the switch for a node that forwards. The network then adds its ports.
  virtual ns3::Ptr<Switch> MakeSwitch(Network& network, NodeId node) = 0;
  /// The network is built, and its switches are about to get power.
  virtual void Prepare(Network& /*network*/) {}
  /// Before its time 0 the run waits this long, and as long again until the network is settled.
  virtual Duration ConvergenceTime(const Network& /*network*/) const { return 0s; }
  virtual bool IsSettled(const Network& /*network*/) const { return true; }
  /// This long after power-on it is sure to be settled, if nothing fails and no link loses frames. An ns-3
  /// program needs to know that in advance.
  virtual Duration ConvergenceBound(const Network& network) const { return ConvergenceTime(network); }
  /// The scheme's promise, for a network that is not congested: this long after the last failure or return is
  /// detected, every two hosts that have a path can talk. Asked only after Check.
  virtual Duration RecoveryBound(const Topology& /*topology*/) const { return 3s; }

  /// A link has failed, returned or changed its cost. A protocol must learn that from its ports and
  /// messages; this is for a scheme that models its control plane as a delay.
  virtual void LinkChanged(Network& /*network*/, LinkId /*link*/) {}
  /// A link has got another rate. Its ports and the network's topology have it already.
  virtual void RateChanged(Network& /*network*/, LinkId /*link*/) {}
  /// Whether its switches choose a path by wire::FlowHash, so that a host can move a flow with a new label.
  virtual bool HashesFlows() const { return false; }
  /// An ns-3 program is warned when it sends anything else.
  virtual Carried WhatItCarries() const { return {}; }
  /// An ns-3 program has given the hosts these addresses, in place of all that they had.
  virtual void SetHostAddresses(Network& /*network*/, const std::vector<HostAddress>& /*addresses*/) {}

  /// Why its switches cannot run on several threads. Empty if each touches only its own state and frames,
  /// uses only Alarms of its own, and leaves all else to Defer; see Division. `window` is how far apart they
  /// may get.
  virtual std::string WhyNotDivided(Duration /*window*/) const {
    return "the scheme does not say that its switches can run on several threads";
  }

  /// Time 0 has come. Any captures go into `captureFolder`, which may not exist yet.
  virtual void OnRunStart(const std::string& /*captureFolder*/) {}
  /// The run has ended, and the results are about to be read. The scheme may say what went wrong. Its
  /// switches must go on working, because the last acknowledgements may still have to cross them.
  virtual void OnRunEnd(Warnings& /*warnings*/) {}
  /// Null unless the switches take OpenFlow's rules, queues and access lists.
  virtual of::OpenFlowScheme* AsOpenFlow() { return nullptr; }

  // For SwitchHelper, which makes one switch over ns-3's own devices, with no Network.

  /// Why a switch cannot work alone. Empty if it can, and only then are the next two called.
  virtual std::string WhyNotAlone() const {
    return "its switches are set up from a map of the whole network";
  }
  virtual ns3::Ptr<Switch> MakeLoneSwitch();
  /// The switch has its ports, and is about to get power. The last port, which is not listed, is its node's
  /// own.
  virtual void PrepareLoneSwitch(Switch& /*device*/, const std::string& /*name*/,
                                 const std::vector<LonePort>& /*ports*/, Warnings& /*warnings*/) {}

  // What the scheme adds to the results.

  /// For `scheme_figures` in summary.json. A name ends in its unit.
  virtual std::map<std::string, double> Figures() const { return {}; }
  virtual std::vector<ResultTable> ResultTables(const Network& /*network*/) const { return {}; }
  /// Since time 0, or before that since power-on.
  virtual ControlTraffic GetControlTraffic() const { return {}; }
  /// What a user should try when a broadcast storm has stopped the run. `table` is "forwarding.NAME".
  virtual std::string StormHint(const std::string& /*table*/) const { return ""; }

  // What `weft analyze` asks. It builds no network, and calls only Declare, TakesRoutes and AddRoute of those
  // above.

  /// Throws InputError if the scheme's header or addresses cannot serve the network.
  virtual void CheckFitIn(const Survey& /*survey*/, const Origin& /*origin*/) const {}
  /// None if the paths come from races, timing or load. Asked only if the scheme fits.
  virtual std::optional<PathModel> PathsIn(const Survey& /*survey*/) const { return std::nullopt; }
  /// None if they cannot be known.
  virtual std::optional<TableSizes> TableSizesIn(const Survey& /*survey*/) const { return std::nullopt; }
  /// None for a scheme that adds nothing to a frame.
  virtual std::optional<HeaderSize> HeaderSizeIn(const Survey& /*survey*/) const { return std::nullopt; }

 protected:
  /// For WhyNotDivided, since a class that derives from Kind may make other switches.
  template <class Kind>
  std::string DividedIfJust() const {
    return typeid(*this) == typeid(Kind) ? "" : Scheme::WhyNotDivided(0s);
  }

  /// For the end of Check: warns of LimitPassedIn the network as it starts.
  void WarnOfLimit(const SchemeContext& context, Warnings& warnings) const {
    if (const std::optional<PassedLimit> passed = LimitPassedIn(Stage(context.topology), context))
      warnings.push_back(context.origin.Of(passed->key).Say(passed->text));
  }
};

/// A scheme as scenarios and plots know it.
struct RegisteredScheme {
  std::string name;
  std::function<std::shared_ptr<Scheme>()> make;
  /// Without one, the scheme gets a style that follows from its name.
  std::optional<Style> style = {};
  /// Its attributes are "weft::TITLE::...". Without one, `arp-path` has the title ArpPath.
  std::string title = {};
};

template <class Kind, auto... kArguments>
std::shared_ptr<Scheme> MakeScheme() {
  return std::make_shared<Kind>(kArguments...);
}

}  // namespace weft
