#pragma once

#include <deque>

#include "traffic/patterns/pattern.h"

namespace weft {

/// A pattern laid over each connected part of a topology on its own, so that every pair can talk. On a
/// connected topology it is that pattern, and so it is where no part has a pair for it.
class PartedPattern {
 public:
  /// As for Pattern. `stream` is the number of its random stream.
  PartedPattern(const TrafficPattern& kind, const std::vector<Endpoint>& hosts, Pattern::Pair named,
                uint64_t offset, uint64_t seed, uint64_t stream);
  PartedPattern(Pattern::Kind kind, const std::vector<Endpoint>& hosts, Pattern::Pair named, uint64_t offset,
                uint64_t seed, uint64_t stream)
      : PartedPattern(Pattern::Of(kind), hosts, named, offset, seed, stream) {}

  uint64_t Size() const { return m_ends.back(); }
  Pattern::Pair At(uint64_t index);
  Pattern::Pair Draw();
  double CapacityBitsPerSecond() const;

  /// The connected parts that have hosts. It is 1 if the pattern does not keep to them.
  size_t PartCount() const { return m_partCount; }
  /// Hosts that the pattern can pair with no other.
  size_t LeftOut() const { return m_leftOut; }

 private:
  struct Part {
    std::vector<uint32_t> ids;  ///< among all hosts
    std::vector<Endpoint> hosts;

    Pattern::Pair Global(Pattern::Pair pair) const { return {ids[pair.source], ids[pair.destination]}; }
  };

  void Lay(const TrafficPattern& kind, const std::vector<Endpoint>& hosts, Pattern::Pair named,
           uint64_t offset, uint64_t seed, uint64_t stream, bool apart);
  size_t PartAt(uint64_t index) const;

  std::deque<Part> m_parts;  ///< each pattern refers to its part's hosts
  std::vector<Pattern> m_patterns;
  std::vector<uint64_t> m_ends;  ///< the sizes of the patterns, summed
  Random m_random;
  size_t m_partCount = 0;
  size_t m_leftOut = 0;
};

}  // namespace weft
