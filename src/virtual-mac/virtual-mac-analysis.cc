// What `weft analyze` says of the scheme `virtual-mac`.

#include <numeric>

#include "topologies/paths/path-search.h"
#include "virtual-mac/virtual-mac.h"

namespace weft::sdn {

void VirtualMac::CheckFitIn(const Survey& survey, const Origin& origin) const {
  settings.TreesFor(survey.wiring, origin);
}

std::optional<PathModel> VirtualMac::PathsIn(const Survey& survey) const {
  if (settings.choice == VirtualMacSettings::Choice::Load) return std::nullopt;
  std::vector<Graph> trees = settings.TreesFor(survey.wiring, {});
  std::vector<size_t> all(trees.size());
  std::iota(all.begin(), all.end(), 0);
  std::vector<size_t> treeOf(survey.HostCount());
  size_t member = 0;
  for (uint32_t host = 0; host < treeOf.size(); ++host) {
    if (survey.SwitchOf(host) == 0) continue;
    treeOf[host] = settings.choice == VirtualMacSettings::Choice::Hops
                       ? ClosestTree(member++, survey.SwitchOf(host), trees, all, survey.wiring.HostCounts())
                       : DealTree(member++, trees.size(), all, ControllerSeedFor(survey.Seed()));
  }
  return survey.OnePath([&survey, trees = std::move(trees), treeOf](uint32_t source, uint32_t destination) {
    return EqualCostPaths(trees[treeOf[source]], survey.SwitchOf(source), survey.SwitchOf(destination), 1)
        .at(0);
  });
}

/// See virtual-mac-entries.h.
std::optional<TableSizes> VirtualMac::TableSizesIn(const Survey& survey) const {
  const Wiring& wiring = survey.wiring;
  std::vector<Graph> trees;
  try {
    trees = settings.TreesFor(wiring, {});
  } catch (const InputError&) {
    return std::nullopt;  // CheckFitIn gives the reason
  }
  Survey::Entries entries(wiring.HostCounts().size());
  for (SwitchId at = 1; at < entries.size(); ++at) {
    const uint32_t hosts = wiring.HostCounts()[at];
    entries[at] = 1 + hosts * (2 + (survey.HasStaticArp() ? survey.AssumedPeers() : 2));
    for (const Graph& tree : trees) {
      entries[at] += static_cast<double>(hosts + tree.HopsFrom(at).size());
      for (const SwitchId to : wiring.Racks())
        entries[at] += to != at && tree.DistancesTo(at)[to] != kNoPath ? 1 : 0;
    }
  }
  for (const Survey::Talk& talk : survey.Talks()) entries[talk.from] += survey.HasStaticArp() ? 1 : 0;
  return survey.Largest(entries, "for each tree, one for each edge switch and each port");
}

}  // namespace weft::sdn
