#pragma once

#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "settings/section.h"
#include "topologies/topology.h"

namespace weft {

/// A path that the user chose for the traffic from one host to another: a [[route]] block, or the argument of
/// Scheme::AddRoute.
struct FixedRoute {
  std::optional<std::string> from;
  std::optional<std::string> to;
  std::vector<std::string> via;       ///< every node between the two hosts, in order
  std::optional<uint64_t> port = {};  ///< only TCP and UDP to this port
  Origin origin = {};

  void Declare(Section& section);
};

/// Fixed routes that have been checked against a topology.
class FixedRoutes {
 public:
  struct Route {
    NodeId from;
    NodeId to;
    uint16_t port;  ///< 0 for all the traffic
    /// The nodes on it that forward. A server with several links is its own first or last switch.
    std::vector<NodeId> switches;
    Origin origin;
  };

  /// Throws InputError for a route that is not a path, and for a second route for the same traffic.
  FixedRoutes(const std::vector<FixedRoute>& routes, const Topology& topology);

  /// In the order given.
  const std::vector<Route>& All() const { return m_routes; }
  /// The place in All of the route that such traffic takes: that of its port, or else that of its pair. The
  /// port is 0 for traffic that has none.
  std::optional<size_t> For(NodeId from, NodeId to, uint16_t port) const;

 private:
  std::vector<Route> m_routes;
  std::map<std::tuple<NodeId, NodeId, uint16_t>, size_t> m_places;
};

/// For a message, as in `from "h1" to "h9" for port 80`.
std::string TrafficOf(const FixedRoutes::Route& route, const Topology& topology);

}  // namespace weft
