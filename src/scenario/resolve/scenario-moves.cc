#include "scenario/resolve/scenario-moves.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "scenario/schemes.h"

namespace weft {
namespace {

/// Where a host's latest move has left it.
struct Whereabouts {
  NodeId at = 0;
  Duration arrives{-1};
};

void RequireFollower(const Scenario& scenario, const EventSettings& move) {
  const ForwardingSettings& forwarding = scenario.forwarding;
  const std::string why = forwarding.Chosen()->WhyNoMoves();
  if (why.empty()) return;
  std::vector<std::string> followers;
  for (size_t i = 0; i < forwarding.candidates.size(); ++i) {
    if (forwarding.candidates[i].scheme->WhyNoMoves().empty()) followers.push_back(Schemes()[i].name);
  }
  throw InputError(
      move.origin.Of("host_move"),
      fmt::format("the scheme {} cannot follow a host that moves, because {}; these schemes can: {}",
                  Quoted(forwarding.Name()), why, fmt::join(followers, ", ")));
}

NodeId MovableHost(const Scenario& scenario, const std::string& name) {
  const Topology& topology = scenario.topology;
  const NodeId host = topology.HostNamed(name);
  if (topology.Forwards(host) || !topology.Forwards(topology.RackOf(host))) {
    throw std::invalid_argument(
        fmt::format("{} cannot move; only a host that has one link, to a switch, can", Quoted(name)));
  }
  for (const FixedRoute& route : scenario.routes) {
    if (route.from == name || route.to == name)
      throw std::invalid_argument(
          fmt::format("{} cannot move, because a [[route]] names its switch", Quoted(name)));
  }
  return host;
}

NodeId Destination(const Topology& topology, const EventSettings& move, NodeId from) {
  const NodeId to = topology.NodeNamed(move.to.value());
  if (topology.GetNode(to).isHost) throw std::invalid_argument(Quoted(*move.to) + " is a host, not a switch");
  if (to == from) {
    throw std::invalid_argument(
        fmt::format("{} is already at {} at that time", Quoted(move.NodeName()), Quoted(*move.to)));
  }
  return to;
}

}  // namespace

void ResolveMoves(Scenario& scenario) {
  Topology& topology = scenario.topology;
  std::vector<const EventSettings*> moves;
  for (const EventSettings& event : scenario.events) {
    if (!event.hostMove) continue;
    event.Check(topology, scenario.workload.flows.size());
    moves.push_back(&event);
  }
  std::stable_sort(moves.begin(), moves.end(), [](const auto* a, const auto* b) { return a->at < b->at; });

  std::map<NodeId, Whereabouts> moved;
  for (const EventSettings* move : moves) {
    const NodeId host =
        Blaming(move->origin.Of("host_move"), [&] { return MovableHost(scenario, *move->hostMove); });
    RequireFollower(scenario, *move);
    Whereabouts& last = moved.try_emplace(host, Whereabouts{topology.RackOf(host)}).first->second;
    if (*move->at <= last.arrives) {
      throw InputError(move->origin.Of("at"),
                       fmt::format("{} is still moving until {}; let this move begin after that",
                                   Quoted(*move->hostMove), ToString(last.arrives)));
    }
    Blaming(move->origin.Of("to"), [&] {
      last = {Destination(topology, *move, last.at), *move->at + move->pause};
      topology.PlaceFor(host, last.at);
    });
  }
}

}  // namespace weft
