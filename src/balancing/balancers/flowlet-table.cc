#include "balancing/balancers/flowlet-table.h"

#include <fmt/format.h>

namespace weft::balancers {

Setting& FlowletTable::Declare(Section& section) {
  return section.Add(
      "gap", m_gap,
      "The flowlet gap. After a pause that is longer than this, a flow may take another next hop.");
}

void FlowletTable::Check(Duration usual, const SchemeContext& context, Warnings& warnings) {
  if (m_gap) return;
  m_gap = usual;
  Rate slowest = kFastestRate;
  for (const Topology::Link& link : context.topology.Links()) {
    if (!context.topology.IsFabric(link)) slowest = std::min(slowest, link.properties.SlowerRate());
  }
  const Duration frame = slowest.TimeFor(Frame::WireLength(wire::kNetwork + context.mtu));
  if (frame < usual || context.bulkBytes == 0) return;
  warnings.push_back(context.origin.table.Say(fmt::format(
      "a host takes {} to send a full frame, so with the default gap of {} each frame begins a new flowlet; "
      "set {}.gap to a few round trips",
      ToString(std::chrono::ceil<std::chrono::microseconds>(frame)), ToString(usual), context.table)));
}

FlowletTable::Flowlet& FlowletTable::Begin(uint64_t key) {
  while (!m_reviews.empty() && m_reviews.top().first < Now()) {
    const uint64_t reviewed = m_reviews.top().second;
    m_reviews.pop();
    if (const Duration ends = m_flowlets.Find(reviewed)->ends; ends < Now()) {
      m_flowlets.Erase(reviewed);
    } else {
      m_reviews.emplace(ends, reviewed);
    }
  }
  m_reviews.emplace(Now() + m_gap.value_or(kUsualGap), key);
  m_most = std::max<uint64_t>(m_most, m_reviews.size());
  ++m_begun;
  return m_flowlets[key];
}

void FlowletTable::Forget() {
  m_flowlets = {};
  m_reviews = {};
}

}  // namespace weft::balancers
