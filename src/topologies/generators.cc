#include "topologies/generators.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "engine/random.h"
#include "topologies/builder.h"

namespace weft {
namespace {

using generating::Builder;
using generating::FlatBuilder;
using generating::Real;
using generating::Require;

using SwitchPair = std::pair<uint64_t, uint64_t>;

SwitchPair Ordered(uint64_t a, uint64_t b) { return {std::min(a, b), std::max(a, b)}; }

/// Starts from a ring with chords and swaps the ends of random pairs of chords, which keeps every degree. The
/// ring, which runs through the nodes in random order, is left alone and keeps the graph connected.
std::set<SwitchPair> RandomRegularGraph(uint64_t nodes, uint64_t degree, Random random) {
  constexpr size_t kSwapsPerChord = 10;
  std::vector<uint64_t> order(nodes);
  for (uint64_t i = 0; i < nodes; ++i) order[i] = i;
  random.Shuffle(order);
  std::set<SwitchPair> edges;
  std::vector<SwitchPair> chords;
  const auto join = [&](uint64_t i, uint64_t step) {
    const SwitchPair edge = Ordered(order[i], order[(i + step) % nodes]);
    if (edges.insert(edge).second && step > 1) chords.push_back(edge);
  };
  for (uint64_t i = 0; i < nodes; ++i) {
    for (uint64_t step = 1; step <= degree / 2; ++step) join(i, step);
    if (degree % 2 == 1) join(i, nodes / 2);
  }
  for (size_t swap = 0; swap < kSwapsPerChord * chords.size(); ++swap) {
    SwitchPair& x = chords[random.Below(chords.size())];
    SwitchPair& y = chords[random.Below(chords.size())];
    const bool crossed = random.Below(2) == 1;
    const SwitchPair p = Ordered(x.first, crossed ? y.first : y.second);
    const SwitchPair q = Ordered(x.second, crossed ? y.second : y.first);
    if (p.first == p.second || q.first == q.second || edges.count(p) + edges.count(q) > 0) continue;
    edges.erase(x);
    edges.erase(y);
    edges.insert({x = p, y = q});
  }
  return edges;
}

}  // namespace

Topology MakeLine(uint64_t switches, uint64_t hostsPerSwitch, const Cabling& cabling) {
  return MakeGrid(1, switches, hostsPerSwitch, cabling);
}

Topology MakeRing(uint64_t switches, uint64_t hostsPerSwitch, const Cabling& cabling) {
  Require(switches >= 3, fmt::format("a ring needs at least 3 switches, found {}", switches));
  Builder net = FlatBuilder(Real(switches), Real(switches), hostsPerSwitch, cabling);
  const uint64_t first = net.Racks("s", switches);
  for (uint64_t i = 0; i < switches; ++i) net.Link(first + i, first + (i + 1) % switches);
  return net.Finish();
}

Topology MakeMesh(uint64_t switches, uint64_t hostsPerSwitch, const Cabling& cabling) {
  Builder net =
      FlatBuilder(Real(switches), Real(switches) * (Real(switches) - 1) / 2, hostsPerSwitch, cabling);
  const uint64_t first = net.Racks("s", switches);
  for (uint64_t i = 0; i < switches; ++i) {
    for (uint64_t j = i + 1; j < switches; ++j) net.Link(first + i, first + j);
  }
  return net.Finish();
}

Topology MakeGrid(uint64_t rows, uint64_t columns, uint64_t hostsPerSwitch, const Cabling& cabling) {
  const double switches = Real(rows) * Real(columns);
  Builder net = FlatBuilder(switches, 2 * switches - Real(rows) - Real(columns), hostsPerSwitch, cabling);
  const uint64_t first = net.Racks("s", rows * columns);
  for (uint64_t i = 0; i < rows * columns; ++i) {
    if (i % columns + 1 < columns) net.Link(first + i, first + i + 1);
    if (i / columns + 1 < rows) net.Link(first + i, first + i + columns);
  }
  return net.Finish();
}

Topology MakeJellyfish(uint64_t switches, uint64_t degree, uint64_t hostsPerSwitch, uint64_t seed,
                       const Cabling& cabling) {
  Require(degree < switches, fmt::format("degree {} needs more than {} switches", degree, switches));
  Require(degree >= 2 || degree + 1 == switches,
          "the degree must be at least 2, or the graph is not connected");
  Require(switches % 2 == 0 || degree % 2 == 0,
          fmt::format("{} switches of degree {} leave one port unconnected; make switches or degree even",
                      switches, degree));
  Builder net = FlatBuilder(Real(switches), Real(switches) * Real(degree) / 2, hostsPerSwitch, cabling);
  const uint64_t first = net.Racks("s", switches);
  for (const auto& [a, b] : RandomRegularGraph(switches, degree, Random(seed, "jellyfish"))) {
    net.Link(first + a, first + b);
  }
  return net.Finish();
}

Topology MakeDragonfly(uint64_t groups, uint64_t groupSize, uint64_t globalLinks, uint64_t hostsPerSwitch,
                       const Cabling& cabling) {
  const uint64_t ports = groupSize * globalLinks;
  Require(groups >= 2, fmt::format("groups must be at least 2, found {}", groups));
  Require(groups <= ports + 1,
          fmt::format("groups can be at most {}, because a group has {} global links and needs one to each "
                      "other group",
                      ports + 1, ports));
  const uint64_t parallel = ports / (groups - 1);
  const double switches = Real(groups) * Real(groupSize);
  const double links =
      switches * Real(groupSize - 1) / 2 + Real(groups) * Real(groups - 1) / 2 * Real(parallel);
  Builder net = FlatBuilder(switches, links, hostsPerSwitch, cabling);
  const uint64_t first = net.Racks("s", groups * groupSize);
  for (uint64_t i = 0; i < groups * groupSize; ++i) {
    for (uint64_t j = i + 1; j % groupSize != 0; ++j) net.Link(first + i, first + j);
  }
  // A group's global ports lead to the other groups in their order, and then round again.
  const auto end = [&](uint64_t group, uint64_t port) {
    return first + group * groupSize + port / globalLinks;
  };
  for (uint64_t round = 0; round < parallel * (groups - 1); round += groups - 1) {
    for (uint64_t i = 0; i < groups; ++i) {
      for (uint64_t j = i + 1; j < groups; ++j) net.Link(end(i, round + j - 1), end(j, round + i));
    }
  }
  return net.Finish();
}

Topology MakeLeafSpine(uint64_t spines, uint64_t leaves, uint64_t hostsPerLeaf, const Cabling& cabling) {
  const double hosts = Real(leaves) * Real(hostsPerLeaf);
  Builder net(hosts, Real(spines) + Real(leaves), hosts + Real(spines) * Real(leaves), cabling);
  const uint64_t leaf = net.Racks("leaf", leaves);
  const uint64_t spine = net.Switches("spine", spines);
  for (uint64_t i = 0; i < leaves * spines; ++i) net.Link(leaf + i / spines, spine + i % spines);
  return net.Finish();
}

Topology MakeFatTree(uint64_t k, uint64_t levels, const Cabling& cabling) {
  return MakeFatTree(k, levels, k / 2, cabling);
}

Topology MakeFatTree(uint64_t k, uint64_t levels, uint64_t hostsPerEdge, const Cabling& cabling) {
  Require(k >= 2, fmt::format("k must be at least 2, found {}", k));
  Require(k % 2 == 0, fmt::format("k must be even, found {}; try {} or {}", k, k - 1, k + 1));
  Require(levels >= 2, "a fat-tree needs at least 2 levels");
  const uint64_t half = k / 2;
  const double cores = std::pow(Real(half), Real(levels - 1));
  const double hosts = 2 * cores * Real(hostsPerEdge);
  Builder net(hosts, (2 * Real(levels) - 1) * cores, hosts + Real(levels - 1) * Real(k) * cores, cabling);
  const uint64_t width = 2 * static_cast<uint64_t>(cores);
  uint64_t lower = net.Racks("edge", width);
  // A pod of the lower level has `pod` switches. Each goes up to `half` switches of the pod above.
  for (uint64_t level = 2, pod = 1; level <= levels; ++level, pod *= half) {
    const bool top = level == levels;
    const uint64_t upper = top ? net.Switches("core", width / 2) : net.Switches("agg", width);
    for (uint64_t i = 0; i < width; ++i) {
      const uint64_t above = top ? 0 : i / (pod * half) * (pod * half);
      for (uint64_t j = 0; j < half; ++j) net.Link(lower + i, upper + above + i % pod * half + j);
    }
    lower = upper;
  }
  return net.Finish();
}

Topology MakeVl2(uint64_t aggPorts, uint64_t corePorts, uint64_t hostsPerTor, const Cabling& cabling) {
  Require(aggPorts >= 2 && corePorts >= 2 && aggPorts % 2 == 0 && corePorts % 2 == 0,
          fmt::format("agg_ports and core_ports must be even, found {} and {}", aggPorts, corePorts));
  const double racks = Real(aggPorts) * Real(corePorts) / 4;
  const double hosts = racks * Real(hostsPerTor);
  Builder net(hosts, racks + Real(corePorts) + Real(aggPorts) / 2, hosts + 4 * racks, cabling);
  const uint64_t cores = aggPorts / 2;
  const uint64_t tors = cores * corePorts / 2;
  const uint64_t tor = net.Racks("tor", tors);
  const uint64_t agg = net.Switches("agg", corePorts);
  const uint64_t core = net.Switches("core", cores);
  for (uint64_t i = 0; i < 2 * tors; ++i) net.Link(tor + i / 2, agg + i / 2 / cores * 2 + i % 2);
  for (uint64_t i = 0; i < corePorts * cores; ++i) net.Link(agg + i / cores, core + i % cores);
  return net.Finish();
}

Topology MakeBCube(uint64_t n, uint64_t level, const Cabling& cabling) {
  Require(n >= 2, fmt::format("n must be at least 2, found {}", n));
  const double perLevel = std::pow(Real(n), Real(level));
  const double levels = Real(level) + 1;
  Builder net(perLevel * Real(n), perLevel * levels, perLevel * Real(n) * levels, cabling);
  const auto switches = static_cast<uint64_t>(perLevel);
  // At level l a switch joins the servers whose numbers, in base n, differ only in digit l.
  for (uint64_t l = 0, place = 1; l <= level; ++l, place *= n) {
    const uint64_t first = net.Switches("s", switches);
    for (uint64_t host = 0; host < switches * n; ++host) {
      net.Link(host, first + host / (place * n) * place + host % place);
    }
  }
  return net.Finish();
}

Topology MakeDCell(uint64_t n, uint64_t level, const Cabling& cabling) {
  Require(n >= 2, fmt::format("n must be at least 2, found {}", n));
  double servers = Real(n);
  for (uint64_t l = 0; l < level && std::isfinite(servers); ++l) servers *= servers + 1;
  Builder net(servers, servers / Real(n), servers * (1 + Real(level) / 2), cabling);
  const auto hosts = static_cast<uint64_t>(servers);
  net.Racks("s", hosts / n);
  // A cell is `size` + 1 smaller cells of `size` servers, with one link between each two of them.
  for (uint64_t size = n; size < hosts; size *= size + 1) {
    for (uint64_t cell = 0; cell < hosts; cell += size * (size + 1)) {
      for (uint64_t i = 0; i <= size; ++i) {
        for (uint64_t j = i + 1; j <= size; ++j) net.Link(cell + i * size + j - 1, cell + j * size + i);
      }
    }
  }
  return net.Finish();
}

}  // namespace weft
