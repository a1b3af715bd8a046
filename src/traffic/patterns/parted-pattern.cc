#include "traffic/patterns/parted-pattern.h"

#include <algorithm>
#include <map>
#include <stdexcept>

namespace weft {

PartedPattern::PartedPattern(const TrafficPattern& kind, const std::vector<Endpoint>& hosts,
                             Pattern::Pair named, uint64_t offset, uint64_t seed, uint64_t stream)
    : m_random(seed, "parts", stream) {
  if (hosts.size() < 2) throw std::invalid_argument("traffic needs a topology with at least two hosts");
  if (&kind != &OnePairPattern()) Lay(kind, hosts, named, offset, seed, stream, true);
  if (m_parts.empty()) Lay(kind, hosts, named, offset, seed, stream, false);
}

void PartedPattern::Lay(const TrafficPattern& kind, const std::vector<Endpoint>& hosts, Pattern::Pair named,
                        uint64_t offset, uint64_t seed, uint64_t stream, bool apart) {
  m_leftOut = 0;
  std::map<uint32_t, Part> parts;
  for (uint32_t host = 0; host < hosts.size(); ++host) {
    Part& part = parts[apart ? hosts[host].part : 0];
    part.ids.push_back(host);
    part.hosts.push_back(hosts[host]);
  }
  m_partCount = parts.size();
  for (auto& entry : parts) {
    Part& part = entry.second;
    const auto has = [&](uint32_t host) {
      return std::binary_search(part.ids.begin(), part.ids.end(), host);
    };
    const auto local = [&](uint32_t host) {
      return static_cast<uint32_t>(std::lower_bound(part.ids.begin(), part.ids.end(), host) -
                                   part.ids.begin());
    };
    const uint64_t count = part.ids.size();
    if (count < 2 || (kind.Takes().from && !has(named.source)) ||
        (kind.Takes().to && !has(named.destination))) {
      m_leftOut += count;
      continue;
    }
    const Pattern::Pair within{local(named.source), local(named.destination)};
    const Random random(seed, "pairs", stream + (uint64_t{m_parts.size()} << 32));
    try {
      m_patterns.emplace_back(kind, m_parts.emplace_back(std::move(part)).hosts, within,
                              offset % count == 0 ? count / 2 : offset % count, random);
    } catch (const std::invalid_argument&) {
      if (m_partCount == 1) throw;
      m_parts.pop_back();
      m_leftOut += count;
      continue;
    }
    m_ends.push_back((m_ends.empty() ? 0 : m_ends.back()) + m_patterns.back().Size());
  }
}

size_t PartedPattern::PartAt(uint64_t index) const {
  return static_cast<size_t>(std::upper_bound(m_ends.begin(), m_ends.end(), index) - m_ends.begin());
}

Pattern::Pair PartedPattern::At(uint64_t index) {
  index %= Size();
  const size_t part = PartAt(index);
  return m_parts[part].Global(m_patterns[part].At(index - (part == 0 ? 0 : m_ends[part - 1])));
}

Pattern::Pair PartedPattern::Draw() {
  const size_t part = PartAt(m_random.Below(Size()));
  return m_parts[part].Global(m_patterns[part].Draw());
}

double PartedPattern::CapacityBitsPerSecond() const {
  double capacity = 0;
  for (const Pattern& pattern : m_patterns) capacity += pattern.CapacityBitsPerSecond();
  return capacity;
}

}  // namespace weft
