#pragma once

#include "sdn-controller/controller.h"

namespace weft::sdn {

/// A FixedRoute in a controller's terms.
struct FixedPath {
  MacAddress source;
  MacAddress destination;
  uint16_t port = 0;               ///< of TCP and UDP; 0 for all the traffic
  std::vector<SwitchId> switches;  ///< two or more
  PortNumber exit = 0;             ///< of the last switch, to the destination
};

/// Keeps entries for each fixed route in the switches for as long as all its links work. They lie above the
/// entries of other applications, so traffic falls back on those when a route is taken out.
///
/// A frame that meets a route stays on it unless it meets one of higher priority, so no frame can loop.
class FixedRouting : public Application {
 public:
  static constexpr uint16_t kPairPriority = Controller::kPriority + 2;
  static constexpr uint16_t kPortPriority = kPairPriority + 1;

  /// Only IPv4, because the controller must go on seeing ARP to find the hosts.
  static of::Match PairMatch(MacAddress source, MacAddress destination);
  /// `protocol` is TCP or UDP.
  static of::Match PortMatch(MacAddress source, MacAddress destination, uint8_t protocol, uint16_t port);

  FixedRouting(Controller& controller, const std::vector<FixedPath>& paths);

  void OnSwitch(SwitchId id) override;
  void OnLinksChanged() override;

 protected:
  /// What one switch does with a route's traffic.
  struct Step {
    SwitchId at;
    of::Instructions instructions;
  };

  /// By default each switch of the path sends the traffic to the next.
  virtual std::vector<Step> StepsFor(const FixedPath& fixed, const Path& path);

 private:
  struct Route {
    FixedPath fixed;
    uint16_t priority;
    std::vector<of::Match> matches;
    std::optional<Path> path = {};  ///< none while it is broken
    std::vector<Step> steps = {};
  };

  void Send(const Route& route, const Step& step);

  std::vector<Route> m_routes;
};

}  // namespace weft::sdn
