#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "settings/input-file.h"
#include "settings/section.h"
#include "topologies/custom.h"
#include "topologies/topology-generator.h"
#include "topologies/topology.h"

namespace weft {

/// What is the same for every switch and link of a network.
struct FabricSettings {
  Duration switchDelay{0};
  Duration detection{0};
  uint64_t mtu = 1500;
};

/// The [topology] table.
struct TopologySettings {
  /// An index in TopologyKinds(). The built-in kinds have names.
  enum class Kind {
    Line,
    Ring,
    Mesh,
    Grid,
    Jellyfish,
    LeafSpine,
    FatTree,
    Vl2,
    BCube,
    DCell,
    Custom,
    File,
    Dragonfly,
    Xpander
  };
  enum class Numbering { Order, Names };

  Kind kind = Kind::FatTree;
  uint64_t switches = 4;
  uint64_t rows = 3;
  uint64_t columns = 3;
  uint64_t degree = 3;
  uint64_t hostsPerSwitch = 1;
  uint64_t spines = 4;
  uint64_t leaves = 4;
  uint64_t hostsPerLeaf = 4;
  uint64_t k = 4;
  uint64_t levels = 3;
  uint64_t aggPorts = 4;
  uint64_t corePorts = 4;
  uint64_t hostsPerTor = 20;
  uint64_t n = 4;
  uint64_t level = 1;
  std::vector<ListedHost> hosts;
  std::vector<ListedLink> links;
  std::optional<InputFile> path;
  bool delayFromCoordinates = false;
  /// The keys that the topology, or the file at `path`, leaves with nothing to do. Build fills it in.
  std::set<std::string> superseded;

  LinkProperties link;
  std::optional<Rate> fabricRate;
  std::vector<ListedLink> overrides;
  FabricSettings fabric;
  Origin origin;
  Alternatives<TopologyGenerator> generators = {};
  bool relay = true;
  /// It stays empty unless it is given, and is then not saved.
  std::optional<Numbering> numbering = {};
  /// The same, so that a saved scenario can be run with another `k`.
  std::optional<uint64_t> hostsPerEdge = {};
  uint64_t groupSize = 4;
  uint64_t globalLinks = 2;
  std::optional<uint64_t> groups = {};
  uint64_t lift = 4;
  /// [buffer] has a size, so `queue` limits no switch. Set it before Build.
  bool sharesBuffers = false;

  void Declare(Section& section);
  const std::string& KindName() const;
  bool IsNumberedByNames() const { return numbering == Numbering::Names; }
  /// Fills in the defaults that follow from other settings, and makes the topology. Throws InputError.
  Topology Build(uint64_t seed, Warnings& warnings);
  /// If `relay` was left out, warns of a host of the user's own graph that relays. Format 1 had no such key,
  /// so a scenario of that format gets no warning, and is saved without the key.
  void NoteUnaskedRelay(const Topology& topology, uint64_t format, Warnings& warnings);
};

}  // namespace weft
