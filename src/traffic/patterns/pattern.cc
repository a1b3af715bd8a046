#include "traffic/patterns/pattern.h"

#include <fmt/format.h>

#include <stdexcept>

namespace weft {

const TrafficPattern& Pattern::Of(Kind kind, const Alternatives<TrafficPattern>& patterns) {
  return kind == Kind::OnePair ? OnePairPattern()
                               : patterns.Get(TrafficPatterns(), static_cast<size_t>(kind));
}

const TrafficPattern& Pattern::Of(Kind kind) {
  static const Alternatives<TrafficPattern> defaults;
  return Of(kind, defaults);
}

Pattern::Pattern(const TrafficPattern& kind, const std::vector<Endpoint>& hosts, Pair named, uint64_t offset,
                 Random random)
    : m_hostCount(hosts.size()), m_random(random) {
  if (m_hostCount < 2) throw std::invalid_argument("traffic needs a topology with at least two hosts");
  m_pairs = kind.Pairs({hosts, named, offset, m_random});
  if (m_pairs.size == 0) throw std::invalid_argument("the pattern has no pair of hosts on this topology");
}

Pattern::Pair Pattern::At(uint64_t index) {
  const Pair pair = m_pairs.at(index % Size(), m_random);
  if (pair.source != pair.destination && std::max(pair.source, pair.destination) < m_hostCount) return pair;
  throw std::invalid_argument(fmt::format(
      "the pattern sends from host {} to host {}, but a flow needs two different hosts from 0 to {}",
      pair.source, pair.destination, m_hostCount - 1));
}

}  // namespace weft
