#include "virtual-mac/virtual-mac.h"

#include <fmt/format.h>

#include "network/network.h"
#include "virtual-mac/virtual-mac-routing.h"

namespace weft {

sdn::TreeLink Codec<sdn::TreeLink>::Read(const Value& value) {
  constexpr const char* kShape = R"(a link like ["s1", "s2"], in a list for each tree)";
  value.Expect(Value::Kind::Array, kShape);
  const std::vector<Value>& items = value.items;
  if (items.size() != 2 && items.size() != 3) throw std::invalid_argument(fmt::format("expected {}", kShape));
  return {Codec<std::string>::Read(items[0]), Codec<std::string>::Read(items[1]),
          items.size() == 3 ? Codec<uint64_t>::Read(items[2]) : 1, value.place};
}

std::string Codec<sdn::TreeLink>::Write(const sdn::TreeLink& value) {
  return fmt::format("[{}, {}{}]", Quoted(value.a), Quoted(value.b),
                     value.number == 1 ? "" : fmt::format(", {}", value.number));
}

namespace sdn {
namespace {

/// What a byte of an address can count.
constexpr size_t kMost = 255;

void RequireByte(size_t count, const Place& place, const std::string& what, const char* field) {
  if (count <= kMost) return;
  throw InputError(
      place,
      fmt::format("virtual-mac: {} are too many; an address has one byte for the {}, so the limit is {}",
                  what, field, kMost));
}

void CheckAddresses(const Wiring& wiring, const Place& place) {
  const size_t switches = wiring.GetGraph().SwitchCount();
  RequireByte(switches, place, fmt::format("{} switches", switches), "switch");
  for (SwitchId id = 1; id <= switches; ++id) {
    const Topology::Node& node = wiring.NodeOf(id);
    const size_t ports = of::PortCountOf(node);
    RequireByte(ports, place, fmt::format("the {} ports of {}", ports, Quoted(node.name)), "port");
  }
  for (const Topology::Node& node : wiring.GetTopology().Nodes()) {
    if (!node.isHost || (node.mac.bits & vmac::kPrefixMask) != vmac::kPrefix) continue;
    throw InputError(
        place, fmt::format("virtual-mac: addresses that begin 12:34:56 are virtual; give {} another mac",
                           Quoted(node.name)));
  }
}

Hop HopOf(const TreeLink& link, const Wiring& wiring) {
  const Topology& topology = wiring.GetTopology();
  const std::vector<LinkId> links = topology.LinksBetween(link.a, link.b);
  if (link.number < 1 || link.number > links.size())
    throw std::invalid_argument(fmt::format("there is no link {} between {} and {}; they have {}",
                                            link.number, Quoted(link.a), Quoted(link.b), links.size()));
  for (const Hop& hop : wiring.GetGraph().HopsFrom(wiring.IdOf(topology.NodeNamed(link.a)))) {
    if (wiring.DirectionOf(hop) / 2 == links[link.number - 1]) return hop;
  }
  throw std::invalid_argument(
      "a tree lists only links between switches; the links to hosts are in every tree");
}

Graph GivenTree(const std::vector<TreeLink>& links, size_t number, const Wiring& wiring, const Place& list) {
  Graph tree(wiring.GetGraph().SwitchCount());
  for (const TreeLink& link : links) {
    const Hop hop = Blaming(link.place, [&] { return HopOf(link, wiring); });
    if (tree.DistancesTo(hop.to)[hop.from] != kNoPath)
      throw InputError(link.place,
                       fmt::format("{} closes a loop in tree {}", Codec<TreeLink>::Write(link), number));
    tree.Join(hop);
  }
  tree.CopyStubs(wiring.GetGraph());
  for (const SwitchId from : wiring.Racks()) {
    for (const SwitchId to : wiring.Racks()) {
      if (tree.DistancesTo(from)[to] != kNoPath || wiring.GetGraph().DistancesTo(from)[to] == kNoPath)
        continue;
      throw InputError(links.empty() ? list : links[0].place,
                       fmt::format("tree {} does not join {} to {}, which both have hosts", number,
                                   Quoted(wiring.NodeOf(from).name), Quoted(wiring.NodeOf(to).name)));
    }
  }
  return TreeWith(LinksOf(tree), tree, wiring.HostCounts());
}

}  // namespace

void VirtualMacSettings::Declare(Section& section) {
  section
      .Add("trees", trees,
           R"(The trees. Each tree is a list of links, as in `[[["s1", "s2"], ["s2", "s3"]]]`.)")
      .Default("discovered");
  section.Add("tree_count", treeCount, "How many trees to discover, from 1 to 255.")
      .Default("enough to use every link")
      .Only("without `trees`", [this] { return trees.empty(); });
  section.AddChoice(
      "choice", choice, {"random", "hops", "load"},
      "How a host's tree is chosen: at random, by the fewest hops to all the hosts, or by the lowest load.");
  section
      .Add("load_interval", loadInterval, 1ms, kLongestTime,
           "How often the controller reads the counters of the ports.")
      .Only("with `choice = \"load\"`", [this] { return choice == Choice::Load; });
}

std::vector<Graph> VirtualMacSettings::TreesFor(const Wiring& wiring, const Origin& origin) const {
  const size_t count = treeCount.value_or(trees.size());
  RequireByte(count, origin.Of(treeCount ? "tree_count" : "trees"), fmt::format("{} trees", count), "tree");
  if (treeCount == 0U) throw InputError(origin.Of("tree_count"), "tree_count must be at least 1");
  CheckAddresses(wiring, origin.table);
  if (trees.empty()) return DiscoverTrees(wiring.GetGraph(), wiring.HostCounts(), treeCount);
  std::vector<Graph> given;
  given.reserve(count);
  for (const std::vector<TreeLink>& links : trees)
    given.push_back(GivenTree(links, given.size() + 1, wiring, origin.Of("trees")));
  return given;
}

void VirtualMac::Check(const SchemeContext& context, Warnings& warnings) {
  constexpr uint64_t kMostOutputs = 5'000'000;
  ControlledScheme::Check(context, warnings);
  const Wiring wiring(context.topology);
  const std::vector<Graph> trees = settings.TreesFor(wiring, context.origin);
  uint64_t outputs = 0;
  for (size_t tree = 0; tree < trees.size(); ++tree) {
    for (SwitchId at = 1; at <= trees[tree].SwitchCount(); ++at) {
      const uint64_t ports = trees[tree].HopsFrom(at).size() + wiring.HostCounts()[at];
      outputs += ports * ports + (ports > 0 ? wiring.Racks().size() : 0);
    }
    if (outputs <= kMostOutputs || tree == 0) continue;
    throw InputError(
        context.origin.Of("tree_count"),
        fmt::format("virtual-mac: the entries of {} trees would exceed the limit of {} actions; {} {}",
                    trees.size(), kMostOutputs,
                    settings.trees.empty() ? "set tree_count to at most" : "list at most", tree));
  }
}

void VirtualMac::AddApplications(Controller& builtIn, Network& network) {
  std::vector<Graph> given;
  if (!settings.trees.empty()) given = settings.TreesFor(Wiring(network.GetTopology()), {});
  m_routing = &builtIn.Add<VirtualMacRouting>(settings, std::move(given));
}

std::map<std::string, double> VirtualMac::Figures() const {
  if (m_routing == nullptr) return {};
  return {{"trees", m_routing->TreeCount()}, {"tree_changes", m_routing->Moves()}};
}

}  // namespace sdn
}  // namespace weft
