// A datapath's flow entries, for a person to read.

#include "openflow/datapath/datapath.h"
#include "openflow/syntax/rule-text.h"

namespace weft::of {
namespace {

/// Adds the ports that the actions name, and those of each group that is not yet among `met`.
void GatherPorts(const Actions& actions, const std::map<uint32_t, Group>& groups, std::set<uint32_t>& met,
                 std::set<uint32_t>& ports) {
  for (const Action& action : actions) {
    if (action.type == Action::Output) ports.insert(action.argument);
    if (action.type != Action::Group || groups.count(action.argument) == 0 ||
        !met.insert(action.argument).second)
      continue;
    for (const Bucket& bucket : groups.at(action.argument).description.buckets)
      GatherPorts(bucket.actions, groups, met, ports);
  }
}

FlowMod ModThatAdds(const FlowEntry& entry) {
  FlowMod mod;
  mod.table = entry.table;
  mod.priority = entry.priority;
  mod.cookie = entry.cookie;
  mod.idleTimeout = entry.idleTimeout;
  mod.hardTimeout = entry.hardTimeout;
  mod.flags = entry.flags;
  mod.match = entry.match;
  mod.instructions = entry.instructions;
  return mod;
}

}  // namespace

std::vector<ListedEntry> Datapath::ListEntries(
    const std::function<void(const FlowEntry&, std::set<uint32_t>&)>& morePorts) const {
  std::vector<FlowEntry*> living = m_tables->Living(Now());
  const auto place = [](const FlowEntry* entry) {
    return std::tuple(entry->table != kFilterTable, entry->table, -entry->priority, entry->serial);
  };
  std::sort(living.begin(), living.end(),
            [&](const FlowEntry* a, const FlowEntry* b) { return place(a) < place(b); });

  std::vector<ListedEntry> entries;
  for (const FlowEntry* entry : living) {
    std::set<uint32_t> groups;
    std::set<uint32_t> ports;
    for (const Instruction& instruction : entry->instructions)
      GatherPorts(instruction.actions, m_tables->Groups(), groups, ports);
    if (morePorts) morePorts(*entry, ports);
    entries.push_back({FormatFlow(ModThatAdds(*entry)), {}});
    for (const uint32_t port : ports) {
      if (IsPort(port)) entries.back().ports.push_back(PhysicalPort(port));
    }
  }
  return entries;
}

}  // namespace weft::of
