#include "analysis/paths.h"

#include "topologies/paths/path-search.h"

namespace weft::analysis {

PathModel PathOfRoute(const Subject& subject, size_t route) {
  return subject.OnePath([&subject, route](uint32_t /*source*/, uint32_t /*destination*/) {
    std::vector<sdn::SwitchId> switches;
    for (const NodeId node : subject.routes.All()[route].switches)
      switches.push_back(subject.wiring.IdOf(node));
    return PathThrough(subject.GetGraph(), switches).value();
  });
}

Spread SpreadOf(const Subject& subject, const PathModel& model, uint32_t source, uint32_t destination) {
  const std::vector<Topology::Attachment>& first = subject.Host(source).ports;
  const std::vector<Topology::Attachment>& last = subject.Host(destination).ports;
  const sdn::SwitchId from = subject.SwitchOf(source);
  const sdn::SwitchId to = subject.SwitchOf(destination);
  if (from == 0 || to == 0) {
    const bool cabled = !first.empty() && !last.empty() && first[0].Link() == last[0].Link();
    return cabled ? Spread{{first[0].direction, 1}} : Spread();
  }
  if (subject.wiring.GetGraph().DistancesTo(to)[from] == sdn::kNoPath) return {};
  const Topology& topology = subject.wiring.GetTopology();
  if (topology.IsBarred(topology.Hosts()[source], topology.Hosts()[destination])) return {};
  Spread spread = model.between(source, destination);
  // A server with several links is its own switch.
  if (first.size() == 1) spread.emplace_back(first[0].direction, 1);
  if (last.size() == 1) spread.emplace_back(last[0].direction ^ 1, 1);
  return spread;
}

}  // namespace weft::analysis
