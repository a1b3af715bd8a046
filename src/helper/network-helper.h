#pragma once

#include <memory>

#include "helper/capture-helper.h"
#include "helper/scheme-factory.h"
#include "network/network.h"

namespace weft {

/// What the helpers that build a whole Network share. The defaults are those of a scenario's [topology],
/// unless the program has changed those of weft::Link or weft::Port before it makes the helper.
class NetworkHelper : public CaptureHelper {
 public:
  void SetRate(Rate rate) { m_settings.link.rate = rate; }
  /// The rate of links between two switches.
  void SetFabricRate(Rate rate) { m_settings.fabricRate = rate; }
  void SetDelay(Duration delay) { m_settings.link.delay = delay; }
  void SetQueue(QueueSize queue) { m_settings.link.queue = queue; }
  void SetEcnThreshold(QueueSize threshold) { m_settings.link.ecnThreshold = threshold; }
  /// By default it is ns-3's RngRun.
  void SetSeed(uint64_t seed) { m_seed = seed; }

  /// One of Rate, FabricRate, Delay, Queue, EcnThreshold, Loss, Mtu, SwitchDelay, Detection and Relay, which
  /// are keys of [topology]. Throws InputError.
  void SetAttribute(const std::string& name, const ns3::AttributeValue& value);
  /// A setting of the scheme, such as LockTime, for this helper alone. Install checks it.
  void SetSchemeAttribute(const std::string& name, const ns3::AttributeValue& value) {
    m_schemes.Set(name, value);
  }
  /// A path for one pair of hosts, as a scenario's [[route]] gives it. Install checks it.
  void AddRoute(FixedRoute route) { m_routes.push_back(std::move(route)); }

 protected:
  explicit NetworkHelper(TopologySettings settings);

  uint64_t Seed() const;
  /// Checks the scheme, shows the warnings, and builds the network.
  std::unique_ptr<Network> Build(Topology topology, const SchemeFactory::Made& scheme, Warnings warnings,
                                 const ns3::NodeContainer& nodes = {}) const;
  /// Keeps the network until Simulator::Destroy, as ns-3 keeps what its own helpers make.
  static std::shared_ptr<Network> Share(std::unique_ptr<Network> network);

  TopologySettings m_settings;
  SchemeFactory m_schemes;

 private:
  std::optional<uint64_t> m_seed;
  std::vector<FixedRoute> m_routes;
};

}  // namespace weft
