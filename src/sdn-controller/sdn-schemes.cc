#include "sdn-controller/sdn-schemes.h"

#include <fmt/format.h>

#include "sdn-controller/applications/arp-proxy.h"
#include "sdn-controller/applications/destination-routing.h"
#include "sdn-controller/applications/learning.h"
#include "topologies/paths/distances.h"
#include "topologies/paths/path-search.h"

namespace weft::sdn {
namespace {

void DeclareDirections(Section& section, Directions& directions) {
  section.AddChoice(
      "directions", directions, {"congruent", "disjoint", "independent"},
      "How the return path of a pair relates to its forward path. `congruent` uses the same links, "
      "`disjoint` shares as few links as a shortest path can, and `independent` is any shortest path.");
}

/// The draws of PairRouting.
PathModel PairPaths(const Survey& survey, Directions directions) {
  return survey.OnePath([&survey, directions](uint32_t source, uint32_t destination) {
    const Graph& graph = survey.GetGraph();
    const bool forth = survey.Host(source).mac.bits < survey.Host(destination).mac.bits;
    const auto [low, high] = forth ? std::pair(source, destination) : std::pair(destination, source);
    const uint64_t salt =
        PairSalt(ControllerSeedFor(survey.Seed()), survey.Host(low).mac, survey.Host(high).mac);
    Path there = ShortestPath(graph, survey.SwitchOf(low), survey.SwitchOf(high), salt).value_or(Path());
    if (forth) return there;
    return PathBack(graph, there, directions, salt);
  });
}

}  // namespace

Setting& IdleTimeout::Declare(Section& section) {
  return section.Add("idle_timeout", m_time, 0s, 65535s,
                     "A flow entry is removed when it has not been used for this time, which must be whole "
                     "seconds. 0 means never.");
}

void IdleTimeout::Check(const Origin& origin) const {
  if (m_time % 1s != 0s)
    throw InputError(origin.Of("idle_timeout"), "idle_timeout: OpenFlow counts it in whole seconds");
}

void SdnLearning::Check(const SchemeContext& context, Warnings& warnings) {
  constexpr size_t kMostOutputs = 3000;
  ControlledScheme::Check(context, warnings);
  m_idleTimeout.Check(context.origin);
  const size_t hosts = context.topology.Hosts().size();
  const double asking =
      ToSeconds(controller.serviceTime) * static_cast<double>(hosts * context.topology.ForwarderCount());
  if (asking > 1 && !controller.connect) {
    warnings.push_back(context.origin.table.Say(fmt::format(
        "every switch asks the controller about every flood, so one flood from each of the {} hosts takes "
        "the controller {:.1f} s; flows that start together may fail unless controller.service_time is lower",
        hosts, asking)));
  }
  for (const Topology::Node& node : context.topology.Nodes()) {
    if (node.ports.size() <= kMostOutputs) continue;
    throw InputError(context.origin.table,
                     fmt::format("sdn-learning: {} has more than the {} ports that one message can flood to",
                                 Quoted(node.name), kMostOutputs));
  }
}

void SdnLearning::AddApplications(Controller& builtIn, Network& /*network*/) {
  builtIn.Add<Learning>(m_idleTimeout.Seconds());
}

std::optional<PathModel> SdnLearning::PathsIn(const Survey& survey) const {
  return survey.LowestPorts(LearningTree(survey.GetGraph()));
}

std::optional<TableSizes> SdnLearning::TableSizesIn(const Survey& survey) const {
  return survey.PairEntries(LearningTree(survey.GetGraph()), false);
}

void SdnReactive::Declare(Section& section) {
  DeclareDirections(section, m_directions);
  section.AddChoice("install", m_install, {"path", "hop-by-hop"},
                    "With `path`, the controller installs entries along the whole path when the first switch "
                    "asks. With `hop-by-hop`, each switch must ask for its own entry.");
  m_idleTimeout.Declare(section);
}

void SdnReactive::Check(const SchemeContext& context, Warnings& warnings) {
  ControlledScheme::Check(context, warnings);
  m_idleTimeout.Check(context.origin);
}

void SdnReactive::AddApplications(Controller& builtIn, Network& network) {
  builtIn.Add<ArpProxy>();
  builtIn.Add<FixedRouting>(FixedPathsIn(network));
  builtIn.Add<PairRouting>(m_directions, m_install, m_idleTimeout.Seconds());
}

std::optional<PathModel> SdnReactive::PathsIn(const Survey& survey) const {
  return PairPaths(survey, m_directions);
}

std::optional<TableSizes> SdnReactive::TableSizesIn(const Survey& survey) const {
  return survey.PairEntries(survey.GetGraph(), false);
}

void SdnProactive::Declare(Section& section) { DeclareDirections(section, m_directions); }

void SdnProactive::Check(const SchemeContext& context, Warnings& warnings) {
  constexpr uint64_t kMostEntries = 10'000'000;
  ControlledScheme::Check(context, warnings);
  const Topology& topology = context.topology;
  const uint64_t hosts = topology.Hosts().size();
  const bool pairs = m_directions != Directions::Independent;
  const uint64_t entries =
      hosts * (pairs ? hosts * (SwitchDiameter(topology) + 1) : topology.ForwarderCount());
  if (entries <= kMostEntries || controller.connect) return;
  throw InputError(context.origin.Of("directions"),
                   fmt::format("sdn-proactive could need {} entries, but the limit is {}; use {}sdn-reactive",
                               entries, kMostEntries, pairs ? "directions = \"independent\", or " : ""));
}

void SdnProactive::AddApplications(Controller& builtIn, Network& network) {
  builtIn.Add<ArpProxy>();
  builtIn.Add<FixedRouting>(FixedPathsIn(network));
  if (m_directions == Directions::Independent) {
    builtIn.Add<DestinationRouting>();
  } else {
    builtIn.Add<PairRouting>(m_directions, PairRouting::Install::Ahead, uint16_t{0});
  }
}

std::optional<PathModel> SdnProactive::PathsIn(const Survey& survey) const {
  if (m_directions == Directions::Independent) return std::nullopt;
  return PairPaths(survey, m_directions);
}

std::optional<TableSizes> SdnProactive::TableSizesIn(const Survey& survey) const {
  if (m_directions != Directions::Independent) return survey.PairEntries(survey.GetGraph(), true);
  return survey.InEverySwitch(survey.HostCount(), "at most one for each host");
}

}  // namespace weft::sdn
