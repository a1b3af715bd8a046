#include "analysis/subject.h"

#include <algorithm>
#include <set>

namespace weft::analysis {
namespace {

std::vector<std::pair<uint32_t, uint32_t>> TalkingPairs(const Workload& workload) {
  std::set<std::pair<uint32_t, uint32_t>> pairs;
  for (const Flow& flow : workload.flows) pairs.insert(std::minmax(flow.source, flow.destination));
  return {pairs.begin(), pairs.end()};
}

}  // namespace

Subject::Subject(const Scenario& parsed)
    : Survey(parsed.topology, TalkingPairs(parsed.workload), parsed.run.seed,
             parsed.hosts.arp == HostSettings::Arp::Static),
      scenario(parsed),
      routes(parsed.routes, parsed.topology) {}

}  // namespace weft::analysis
