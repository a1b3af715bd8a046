#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "engine/random.h"
#include "settings/units.h"

namespace weft {

/// What traffic needs to know of a host.
struct Endpoint {
  uint32_t rack = 0;
  Rate rate;          ///< of its fastest link
  uint32_t part = 0;  ///< hosts can reach each other if they have the same
};

/// Who talks to whom: a numbered set of ordered pairs of hosts.
class Pattern {
 public:
  enum class Kind { Random, InterRack, Permutation, Shift, AllToAll, AllPairs, OneToAll, AllToOne, OnePair };
  /// As scenarios name them. OnePair has no name: `from` and `to` alone choose it.
  static const std::vector<std::string>& Names();

  struct Pair {
    uint32_t source = 0;
    uint32_t destination = 0;
  };

  /// `named` holds the hosts that the kind needs, and `offset` is for Shift. Throws std::invalid_argument if
  /// the hosts allow no such pairs.
  Pattern(Kind kind, const std::vector<Endpoint>& hosts, Pair named, uint64_t offset, Random random);

  /// The number of flows that cover the pattern once. For the two random kinds, one for each host.
  uint64_t Size() const;
  /// The pair for a flow that is `index`th in order. The pattern repeats after Size() of them.
  Pair At(uint64_t index);
  /// A pair at random.
  Pair Draw();
  /// What a load of 1 means: the sum of the link rates of the senders or of the receivers, whichever is less.
  double CapacityBitsPerSecond() const;

 private:
  static uint32_t Other(uint32_t host, uint64_t nth) {
    return static_cast<uint32_t>(nth < host ? nth : nth + 1);
  }
  Pair DrawAcrossRacks();
  Pair UnorderedPair(uint64_t index) const;

  Kind m_kind;
  const std::vector<Endpoint>& m_hosts;
  uint64_t m_count;
  Pair m_named;
  uint64_t m_offset;
  Random m_random;
  std::vector<uint32_t> m_order;  ///< each host's partner (Permutation), or the hosts by rack (InterRack)
};

}  // namespace weft
