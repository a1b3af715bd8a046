#include "slickflow/planning/header-size.h"

#include <fmt/format.h>

#include <algorithm>

#include "slickflow/planning/route-planner.h"
#include "topologies/paths/width.h"

namespace weft::slickflow {
namespace {

using sdn::SwitchId;

constexpr auto kAddresses = Format::Carrier::Addresses;
constexpr auto kShim = Format::Carrier::Shim;

/// Of the k shortest or disjoint paths, if there are few enough to try. Otherwise a run passes over any that
/// do not fit.
sdn::Path LongestCandidate(const sdn::Wiring& wiring, const RouteSettings& settings, const Format& format) {
  constexpr double kMostWork = 2e7;
  const std::vector<SwitchId>& racks = wiring.Racks();
  const auto pairs = static_cast<double>(racks.size() * racks.size());
  sdn::Path longest;
  if (pairs * static_cast<double>(settings.pathCount * wiring.GetTopology().ForwarderLinkCount()) > kMostWork)
    return longest;
  RoutePlanner planner(settings, format, wiring.GetGraph());
  for (const SwitchId from : racks) {
    for (const SwitchId to : racks) {
      for (const sdn::Path& path : planner.Candidates(from, to)) {
        if (path.size() > longest.size()) longest = path;
      }
    }
    if (longest.size() > format.MostHops()) break;
  }
  return longest;
}

void CheckLabels(const Format& format, unsigned highestPort, const Origin& origin) {
  if (format.carrier == kAddresses && NarrowestLabel(kAddresses, highestPort) > 8) {
    throw InputError(
        origin.Of("header"),
        fmt::format("with header = \"addresses\", a label cannot name port {}; set header = \"shim\"",
                    highestPort));
  }
  if (format.carrier == kAddresses && format.labelBits > 8)
    throw InputError(origin.Of("label_bits"), "label_bits above 8 needs header = \"shim\"");
  if (format.HighestPort() < highestPort) {
    throw InputError(origin.Of("label_bits"),
                     fmt::format("a label of {} bits cannot name port {}; set label_bits = {}",
                                 format.labelBits, highestPort, NarrowestLabel(format.carrier, highestPort)));
  }
}

std::string Remedy(const Format& format, unsigned highestPort, size_t hops) {
  const Format narrow{format.carrier, NarrowestLabel(format.carrier, highestPort)};
  const Format narrowShim{kShim, NarrowestLabel(kShim, highestPort)};
  const bool shimFits = Format{kShim, format.labelBits}.MostHops() >= hops;
  if (narrow.MostHops() >= hops)
    return fmt::format("set label_bits = {}{}", narrow.labelBits, shimFits ? ", or header = \"shim\"" : "");
  if (shimFits) return "set header = \"shim\"";
  if (narrowShim.MostHops() >= hops)
    return fmt::format("set header = \"shim\" and label_bits = {}", narrowShim.labelBits);
  return "no header holds so many labels, so use another forwarding.scheme";
}

std::string ExplainMisfit(const std::string& from, const std::string& to, size_t hops, const Format& format,
                          unsigned highestPort) {
  return fmt::format("a path from {} to {} has {} hops, and the header holds {} labels of {} bits; {}",
                     Quoted(from), Quoted(to), hops, format.MostHops(), format.labelBits,
                     Remedy(format, highestPort, hops));
}

}  // namespace

uint64_t EstimatedBits(uint64_t hops, unsigned ports, uint64_t alternatives) {
  constexpr uint64_t kLengthBits = 4;
  const uint64_t label = NarrowestLabel(kShim, ports);
  if (alternatives == 0) return hops * label;
  return hops * (label + kLengthBits) + alternatives * label * hops * (hops - 1) / 2;
}

unsigned HighestPort(const sdn::Graph& graph) {
  unsigned highest = 1;
  for (SwitchId at = 1; at <= graph.SwitchCount(); ++at) {
    if (!graph.HopsFrom(at).empty()) highest = std::max<unsigned>(highest, graph.HopsFrom(at).back().out);
  }
  return highest;
}

void CheckFit(const sdn::Wiring& wiring, const RouteSettings& settings, const Origin& origin,
              const sdn::Path* longest) {
  const unsigned highestPort = HighestPort(wiring.GetGraph());
  const Format format = settings.FormatFor(highestPort);
  CheckLabels(format, highestPort, origin);
  if (wiring.GetGraph().SwitchCount() <= format.MostHops() + 1) return;
  sdn::Path path = longest != nullptr ? *longest : LongestShortestPath(wiring);
  if (path.size() <= format.MostHops() && settings.paths != RouteSettings::Paths::EqualCost)
    path = LongestCandidate(wiring, settings, format);
  if (path.size() <= format.MostHops()) return;
  throw InputError(origin.Of("header"),
                   ExplainMisfit(wiring.NodeOf(path.front().from).name, wiring.NodeOf(path.back().to).name,
                                 path.size(), format, highestPort));
}

void CheckFit(const sdn::Wiring& wiring, const RouteSettings& settings, const FixedRoutes& routes) {
  const Topology& topology = wiring.GetTopology();
  const unsigned highestPort = HighestPort(wiring.GetGraph());
  const Format format = settings.FormatFor(highestPort);
  for (const FixedRoutes::Route& route : routes.All()) {
    if (route.switches.size() <= format.MostHops() + 1) continue;
    throw InputError(
        route.origin.Of("via"),
        "the route is too long: " + ExplainMisfit(topology.GetNode(route.switches.front()).name,
                                                  topology.GetNode(route.switches.back()).name,
                                                  route.switches.size() - 1, format, highestPort));
  }
}

std::optional<PassedLimit> CheckFit(const Stage& stage, const RouteSettings& settings) {
  const Topology& topology = stage.GetTopology();
  const unsigned highestPort = HighestPort(sdn::Wiring(topology).GetGraph());
  const Format format = settings.FormatFor(highestPort);
  if (topology.ForwarderCount() <= format.MostHops() + 1) return std::nullopt;
  const Width width = MeasureWidth(topology, stage.RoutingCosts(), EntriesOf(topology));
  if (width.hops <= format.MostHops()) return std::nullopt;
  return PassedLimit{"header",
                     ExplainMisfit(topology.GetNode(width.from).name, topology.GetNode(width.to).name,
                                   width.hops, format, highestPort),
                     static_cast<double>(width.hops)};
}

}  // namespace weft::slickflow
