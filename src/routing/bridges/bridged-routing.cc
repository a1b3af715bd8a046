#include "routing/bridges/bridged-routing.h"

#include "routing/bridges/routing-bridge.h"

namespace weft {

void BridgedRouting::Declare(Section& section) {
  DeclareProtocol(section);
  section.Add("ageing_time", m_ageingTime, 1ms, kLongestTime,
              "How long a bridge remembers an address from which no frame has come.");
}

const RoutingBridgeCommons& BridgedRouting::Commons() {
  if (!m_commons)
    m_commons =
        std::make_shared<RoutingBridgeCommons>(RoutingBridgeCommons{Timers(), Settings(), m_ageingTime});
  return *m_commons;
}

TableSizes BridgedRouting::BridgeEntries(const Survey& survey, uint64_t perBridge, std::string basis) {
  Survey::Entries entries;
  for (const uint32_t hosts : survey.wiring.HostCounts())
    entries.push_back(static_cast<double>(perBridge * (survey.GetGraph().SwitchCount() - 1) +
                                          (hosts > 0 ? survey.HostCount() : 0)));
  return survey.Largest(entries, std::move(basis) + "; at the edge also one for each host that is heard");
}

}  // namespace weft
