#include "network/fixed-route.h"

#include <fmt/format.h>

#include <set>

namespace weft {
namespace {

constexpr uint64_t kHighestServerPort = 65535;

/// A host with one link leaves no choice of the first or the last switch, so the message can name it.
void CheckEndOfRoute(const Topology& topology, NodeId host, NodeId next, std::string_view verb) {
  const Topology::Node& node = topology.GetNode(host);
  if (node.ports.size() != 1 || node.ports[0].peer == next) return;
  throw std::invalid_argument(fmt::format("via must {} with {}, to which {} is linked", verb,
                                          Quoted(topology.GetNode(node.ports[0].peer).name),
                                          Quoted(node.name)));
}

/// From the first host to the second. Throws std::invalid_argument unless they make a path.
std::vector<NodeId> NodesOfRoute(const Topology& topology, NodeId from, const std::vector<std::string>& via,
                                 NodeId to) {
  std::vector<NodeId> nodes{from};
  std::set<NodeId> passed;
  for (const std::string& name : via) {
    const NodeId node = nodes.emplace_back(topology.NodeNamed(name));
    if (node == from || node == to)
      throw std::invalid_argument(
          fmt::format("via lists only the nodes between the two hosts; leave out {}", Quoted(name)));
    if (!passed.insert(node).second)
      throw std::invalid_argument(fmt::format("it passes {} twice", Quoted(name)));
    if (!topology.Relays(node)) {
      throw std::invalid_argument(
          fmt::format("it passes the host {}, which does not relay, because {}", Quoted(name),
                      topology.IsStub(node) ? "topology.relay is false" : "it has no second link"));
    }
  }
  nodes.push_back(to);
  CheckEndOfRoute(topology, from, nodes[1], "begin");
  CheckEndOfRoute(topology, to, nodes[nodes.size() - 2], "end");
  for (size_t i = 1; i < nodes.size(); ++i)
    topology.LinksBetween(topology.GetNode(nodes[i - 1]).name, topology.GetNode(nodes[i]).name);
  return nodes;
}

FixedRoutes::Route CheckedRoute(const FixedRoute& given, const Topology& topology) {
  const Origin& origin = given.origin;
  if (!given.from || !given.to) throw InputError(origin.table, "a route needs from, to and via");
  if (given.port && (*given.port == 0 || *given.port > kHighestServerPort))
    throw InputError(origin.Of("port"), fmt::format("a route's port must be 1 to {}", kHighestServerPort));
  FixedRoutes::Route route{Blaming(origin.Of("from"), [&] { return topology.HostNamed(*given.from); }),
                           Blaming(origin.Of("to"), [&] { return topology.HostNamed(*given.to); }),
                           static_cast<uint16_t>(given.port.value_or(0)),
                           {},
                           origin};
  if (route.from == route.to) throw InputError(origin.Of("to"), "a route cannot go from a host to itself");
  try {
    for (const NodeId node : NodesOfRoute(topology, route.from, given.via, route.to)) {
      if (topology.Forwards(node)) route.switches.push_back(node);
    }
  } catch (const std::invalid_argument& cause) {
    throw InputError(origin.Of("via"),
                     fmt::format("the route {} is not a path: {}", TrafficOf(route, topology), cause.what()));
  }
  return route;
}

}  // namespace

void FixedRoute::Declare(Section& section) {
  section.Add("from", from, "The host that sends.");
  section.Add("to", to, "The host that receives. Its replies do not take this route.");
  section
      .Add("port", port, 1, kHighestServerPort,
           "Limits the route to TCP and UDP packets with this destination port.")
      .Default("all the IPv4 traffic");
  section.Add("via", via, "Every node between the two hosts, in order.");
}

FixedRoutes::FixedRoutes(const std::vector<FixedRoute>& routes, const Topology& topology) {
  for (const FixedRoute& given : routes) {
    const Route& route = m_routes.emplace_back(CheckedRoute(given, topology));
    const auto [first, isNew] = m_places.try_emplace({route.from, route.to, route.port}, m_places.size());
    if (isNew) continue;
    throw InputError(route.origin.table, fmt::format("route {} is already the route {}", first->second + 1,
                                                     TrafficOf(route, topology)));
  }
}

std::optional<size_t> FixedRoutes::For(NodeId from, NodeId to, uint16_t port) const {
  auto found = m_places.find({from, to, port});
  if (found == m_places.end()) found = m_places.find({from, to, uint16_t{0}});
  if (found == m_places.end()) return std::nullopt;
  return found->second;
}

std::string TrafficOf(const FixedRoutes::Route& route, const Topology& topology) {
  return fmt::format("from {} to {}{}", Quoted(topology.GetNode(route.from).name),
                     Quoted(topology.GetNode(route.to).name),
                     route.port != 0 ? fmt::format(" for port {}", route.port) : "");
}

}  // namespace weft
