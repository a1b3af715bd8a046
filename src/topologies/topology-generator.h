#pragma once

// Kinds of topology, as `topology.kind` names them.

#include "engine/random.h"
#include "settings/registry.h"
#include "topologies/generators.h"

namespace weft {

struct TopologySettings;

/// What a generator builds from, besides its own settings.
struct TopologyContext {
  const Cabling& cabling;  ///< the rate, delay and queue that the scenario gives its links
  uint64_t seed;           ///< for a Random stream
  TopologySettings& settings;
  Warnings& warnings;
};

/// One kind of topology.
class TopologyGenerator {
 public:
  virtual ~TopologyGenerator() = default;

  /// Binds the keys that this kind adds to [topology].
  virtual void Declare(Section& /*section*/) {}

  /// Throws std::invalid_argument if the settings give no such topology. A message that begins with the name
  /// of a key is reported at that key's line.
  virtual Topology Generate(const TopologyContext& context) const = 0;
};

struct RegisteredTopology {
  std::string name;
  std::function<std::shared_ptr<TopologyGenerator>()> make;
};

/// The built-in kinds, in the order of TopologySettings::Kind, and then those that the program has
/// registered.
const Registry<RegisteredTopology>& TopologyKinds();

/// Makes a kind available to scenarios; see Registry::Add.
void RegisterTopology(RegisteredTopology kind);

template <class Kind>
void RegisterTopology(const std::string& name) {
  RegisterTopology({name, [] { return std::make_shared<Kind>(); }});
}

}  // namespace weft
