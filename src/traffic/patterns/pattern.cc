#include "traffic/patterns/pattern.h"

#include <algorithm>
#include <numeric>
#include <stdexcept>

namespace weft {

const std::vector<std::string>& Pattern::Names() {
  static const std::vector<std::string> names{"random",     "inter-rack", "permutation", "shift",
                                              "all-to-all", "all-pairs",  "one-to-all",  "all-to-one"};
  return names;
}

Pattern::Pattern(Kind kind, const std::vector<Endpoint>& hosts, Pair named, uint64_t offset, Random random)
    : m_kind(kind),
      m_hosts(hosts),
      m_count(hosts.size()),
      m_named(named),
      m_offset(offset),
      m_random(random) {
  if (m_count < 2) throw std::invalid_argument("traffic needs a topology with at least two hosts");
  if (kind != Kind::Permutation && kind != Kind::InterRack) return;
  m_order.resize(m_count);
  std::iota(m_order.begin(), m_order.end(), 0);
  if (kind == Kind::InterRack) {
    std::stable_sort(m_order.begin(), m_order.end(),
                     [&](uint32_t a, uint32_t b) { return hosts[a].rack < hosts[b].rack; });
    if (hosts[m_order.front()].rack == hosts[m_order.back()].rack) {
      throw std::invalid_argument("inter-rack traffic needs hosts in at least two racks");
    }
    return;
  }
  // About one shuffle in three leaves no host with itself.
  const auto anyFixed = [&] {
    return std::any_of(m_order.begin(), m_order.end(),
                       [&](const uint32_t& to) { return to == &to - m_order.data(); });
  };
  while (anyFixed()) m_random.Shuffle(m_order);
}

uint64_t Pattern::Size() const {
  switch (m_kind) {
    case Kind::AllToAll:
      return m_count * (m_count - 1);
    case Kind::AllPairs:
      return m_count * (m_count - 1) / 2;
    case Kind::OneToAll:
    case Kind::AllToOne:
      return m_count - 1;
    case Kind::OnePair:
      return 1;
    default:
      return m_count;
  }
}

Pattern::Pair Pattern::At(uint64_t index) {
  index %= Size();
  const auto host = static_cast<uint32_t>(index);
  switch (m_kind) {
    case Kind::Random:
    case Kind::InterRack:
      return Draw();
    case Kind::Permutation:
      return {host, m_order[host]};
    case Kind::Shift:
      return {host, static_cast<uint32_t>((index + m_offset) % m_count)};
    case Kind::AllToAll: {
      const auto source = static_cast<uint32_t>(index / (m_count - 1));
      return {source, Other(source, index % (m_count - 1))};
    }
    case Kind::AllPairs:
      return UnorderedPair(index);
    case Kind::OneToAll:
      return {m_named.source, Other(m_named.source, index)};
    case Kind::AllToOne:
      return {Other(m_named.destination, index), m_named.destination};
    case Kind::OnePair:
      break;
  }
  return m_named;
}

Pattern::Pair Pattern::Draw() {
  if (m_kind == Kind::InterRack) return DrawAcrossRacks();
  if (m_kind != Kind::Random) return At(m_random.Below(Size()));
  const auto source = static_cast<uint32_t>(m_random.Below(m_count));
  return {source, Other(source, m_random.Below(m_count - 1))};
}

Pattern::Pair Pattern::DrawAcrossRacks() {
  const auto source = static_cast<uint32_t>(m_random.Below(m_count));
  const auto [first, last] =
      std::equal_range(m_order.begin(), m_order.end(), source,
                       [&](uint32_t a, uint32_t b) { return m_hosts[a].rack < m_hosts[b].rack; });
  const auto before = static_cast<uint64_t>(first - m_order.begin());
  const auto inRack = static_cast<uint64_t>(last - first);
  const uint64_t nth = m_random.Below(m_count - inRack);
  return {source, m_order[nth < before ? nth : nth + inRack]};
}

/// In the order (0, 1), (0, 2), ... (1, 2), ...
Pattern::Pair Pattern::UnorderedPair(uint64_t index) const {
  const auto pairsBefore = [&](uint64_t source) { return source * (2 * m_count - source - 1) / 2; };
  uint64_t low = 0;
  for (uint64_t high = m_count - 1; high - low > 1;) {
    const uint64_t middle = (low + high) / 2;
    (pairsBefore(middle) <= index ? low : high) = middle;
  }
  return {static_cast<uint32_t>(low), static_cast<uint32_t>(low + 1 + index - pairsBefore(low))};
}

double Pattern::CapacityBitsPerSecond() const {
  const auto rate = [&](uint32_t host) { return static_cast<double>(m_hosts[host].rate.bitsPerSecond); };
  double all = 0;
  for (uint32_t host = 0; host < m_count; ++host) all += rate(host);
  if (m_kind == Kind::OnePair) return std::min(rate(m_named.source), rate(m_named.destination));
  if (m_kind != Kind::OneToAll && m_kind != Kind::AllToOne) return all;
  const double one = rate(m_kind == Kind::OneToAll ? m_named.source : m_named.destination);
  return std::min(one, all - one);
}

}  // namespace weft
