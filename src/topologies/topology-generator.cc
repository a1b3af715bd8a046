#include "topologies/topology-generator.h"

#include <fmt/format.h>

#include "topologies/formats/topology-file.h"
#include "topologies/numbering.h"
#include "topologies/topology-settings.h"

namespace weft {
namespace {

/// A built-in kind. Its keys are members of TopologySettings, where programs set them too.
class BuiltInTopology final : public TopologyGenerator {
 public:
  using Function = Topology (*)(TopologySettings&, const TopologyContext&);

  static RegisteredTopology Named(std::string name, Function function) {
    return {std::move(name), [function] { return std::make_shared<BuiltInTopology>(function); }};
  }
  explicit BuiltInTopology(Function function) : m_function(function) {}
  Topology Generate(const TopologyContext& context) const override {
    return m_function(context.settings, context);
  }

 private:
  Function m_function;
};

/// A key counts if any link of the file, or any host that is added to it, falls back on it.
void NoteSuperseded(TopologySettings& s, const FileTopology::Needs& needs, Warnings& warnings) {
  for (const auto& [key, needed] : {std::pair("rate", needs.hostRate),
                                    {"fabric_rate", needs.fabricRate},
                                    {"delay", needs.delay},
                                    {"queue", needs.queue},
                                    {"loss", needs.loss},
                                    {"hosts_per_switch", needs.hosts}}) {
    if (needed) continue;
    s.superseded.insert(key);
    const bool inherited =
        key == std::string_view("rate") && needs.fabricRate && !s.origin.Has("fabric_rate");
    if (s.origin.Has(key) && !inherited)
      warnings.push_back(
          s.origin.Of(key).Say(fmt::format("{} has no effect; the topology file already decides this", key)));
  }
}

FileTopology ParseInput(InputFile& file, const FileTopology::Options& options, Warnings& warnings) {
  std::string mended;
  std::string_view text;
  try {
    text = file.Load(kLongestTopologyFile);
  } catch (const InputError&) {
    if (!file.IsLoaded()) throw;
    text = mended = DecodeTopology(file.SavedBytes(), file.Path());
  }
  return ParseTopology(text, file.Path(), options, warnings);
}

Topology ReadFile(TopologySettings& s, const TopologyContext& c) {
  if (!s.path)
    throw std::invalid_argument(R"(a topology from a file needs its path, as in path = "network.graphml")");
  FileTopology::Options options{c.cabling, std::nullopt, s.origin.Has("rate"), s.delayFromCoordinates};
  if (s.origin.Has("hosts_per_switch")) options.hostsPerSwitch = s.hostsPerSwitch;
  FileTopology read = ParseInput(*s.path, options, c.warnings);
  s.hostsPerSwitch = read.hostsPerSwitch;
  s.link.rate = read.hostRate;
  NoteSuperseded(s, read.needs, c.warnings);
  return std::move(read.topology);
}

Topology FromLists(TopologySettings& s, const TopologyContext& c) {
  if (s.hosts.empty() && s.links.empty())
    throw std::invalid_argument(R"(a custom topology needs links, as in links = [["h1", "a"], ["a", "h2"]])");
  return MakeCustom(s.IsNumberedByNames() ? NumberedByNames(s.hosts) : s.hosts, s.links, c.cabling,
                    c.warnings);
}

/// The paper balances a Dragonfly with as many hosts on each switch as it has global links.
Topology BalancedDragonfly(TopologySettings& s, const TopologyContext& c) {
  if (!s.origin.Has("hosts_per_switch") && s.hostsPerSwitch == 1) s.hostsPerSwitch = s.globalLinks;
  if (!s.groups) s.groups = s.groupSize * s.globalLinks + 1;
  return MakeDragonfly(*s.groups, s.groupSize, s.globalLinks, s.hostsPerSwitch, c.cabling);
}

Registry<RegisteredTopology>& TopologyRegistry() {
  const auto kind = BuiltInTopology::Named;
  static Registry<RegisteredTopology> registry(
      "topology",
      {
          kind("line", [](auto& s, auto& c) { return MakeLine(s.switches, s.hostsPerSwitch, c.cabling); }),
          kind("ring", [](auto& s, auto& c) { return MakeRing(s.switches, s.hostsPerSwitch, c.cabling); }),
          kind("mesh", [](auto& s, auto& c) { return MakeMesh(s.switches, s.hostsPerSwitch, c.cabling); }),
          kind("grid",
               [](auto& s, auto& c) { return MakeGrid(s.rows, s.columns, s.hostsPerSwitch, c.cabling); }),
          kind("jellyfish",
               [](auto& s, auto& c) {
                 return MakeJellyfish(s.switches, s.degree, s.hostsPerSwitch, c.seed, c.cabling);
               }),
          kind("leaf-spine",
               [](auto& s, auto& c) { return MakeLeafSpine(s.spines, s.leaves, s.hostsPerLeaf, c.cabling); }),
          kind("fat-tree",
               [](auto& s, auto& c) {
                 return MakeFatTree(s.k, s.levels, s.hostsPerEdge.value_or(s.k / 2), c.cabling);
               }),
          kind("vl2",
               [](auto& s, auto& c) { return MakeVl2(s.aggPorts, s.corePorts, s.hostsPerTor, c.cabling); }),
          kind("bcube", [](auto& s, auto& c) { return MakeBCube(s.n, s.level, c.cabling); }),
          kind("dcell", [](auto& s, auto& c) { return MakeDCell(s.n, s.level, c.cabling); }),
          kind("custom", FromLists),
          kind("file", ReadFile),
          kind("dragonfly", BalancedDragonfly),
          kind("xpander",
               [](auto& s, auto& c) {
                 return MakeXpander(s.degree, s.lift, s.hostsPerSwitch, c.seed, c.cabling);
               }),
      });
  return registry;
}

}  // namespace

const Registry<RegisteredTopology>& TopologyKinds() { return TopologyRegistry(); }

void RegisterTopology(RegisteredTopology kind) { TopologyRegistry().Add(std::move(kind)); }

}  // namespace weft
