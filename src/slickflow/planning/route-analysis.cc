// What `weft analyze` says of the schemes `encoded-path` and `slickflow`.

#include <algorithm>

#include "slickflow/planning/header-size.h"
#include "slickflow/planning/route-planner.h"
#include "slickflow/source-routing.h"

namespace weft::slickflow {

void SourceRouting::CheckFitIn(const Survey& survey, const Origin& origin) const {
  CheckFit(survey.wiring, settings, origin, &survey.LongestShortestPath());
  CheckFit(survey.wiring, settings, FixedRoutes(GivenRoutes(), survey.wiring.GetTopology()));
}

std::optional<PathModel> SourceRouting::PathsIn(const Survey& survey) const {
  const sdn::Graph& graph = survey.GetGraph();
  const auto planner =
      std::make_shared<RoutePlanner>(settings, settings.FormatFor(HighestPort(graph)), graph);
  return survey.OnePath([&survey, &graph, planner](uint32_t source, uint32_t destination) {
    const uint64_t salt = RoutePlanner::SaltFor(sdn::ControllerSeedFor(survey.Seed()),
                                                survey.Host(source).mac, survey.Host(destination).mac);
    const sdn::SwitchId from = survey.SwitchOf(source);
    const sdn::SwitchId to = survey.SwitchOf(destination);
    const std::optional<sdn::Path> drawn = planner->Draw(graph, from, to, salt);
    return drawn ? *drawn : planner->Compute(graph, from, to, salt).value_or(sdn::Path());
  });
}

std::optional<TableSizes> SourceRouting::TableSizesIn(const Survey& survey) const {
  const std::vector<uint32_t>& hosts = survey.wiring.HostCounts();
  Survey::Entries entries(hosts.size());
  for (sdn::SwitchId at = 1; at < entries.size(); ++at)
    entries[at] =
        static_cast<double>(survey.GetGraph().HopsFrom(at).size()) + 2 * survey.AssumedPeers() * hosts[at];
  for (const Survey::Talk& talk : survey.Talks()) {
    ++entries[talk.from];
    if (talk.to != talk.from) ++entries[talk.to];
  }
  return survey.Largest(entries, "one for each neighbour, and at the edge two for each talking pair");
}

std::optional<HeaderSize> SourceRouting::HeaderSizeIn(const Survey& survey) const {
  const sdn::Graph& graph = survey.GetGraph();
  const Format format = settings.FormatFor(HighestPort(graph));
  const sdn::Path& path = survey.LongestShortestPath();
  const std::vector<uint32_t>& hosts = survey.wiring.HostCounts();
  HeaderSize size{path.size(), format.labelBits, 0, format.Capacity()};
  size.thesis = {
      EstimatedBits(survey.Diameter(), static_cast<unsigned>(survey.MostPorts()), settings.alternatives),
      *std::max_element(hosts.begin(), hosts.end()) * (kAssumedPeers + 1)};
  if (path.empty()) return size;
  RoutePlanner planner(settings, format, graph);
  for (const SourceRoute& route : planner.Protect(graph, path, 0, ~size_t{0}).Routes())
    size.bits = std::max<uint64_t>(size.bits, route.Bits());
  if (format.alternatives > 0 && planner.Fits(path))
    size.protectedShare = static_cast<double>(planner.Protect(graph, path, 0).ProtectedHops()) /
                          static_cast<double>(path.size());
  return size;
}

}  // namespace weft::slickflow
