#include "openflow/rule-warnings.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "openflow/datapath/tables/flow-table.h"
#include "settings/text/words.h"

namespace weft::of {
namespace {

void CheckPortName(const RuleLine& line, const Remarks::NamedPort& port, const std::vector<NodeId>& switches,
                   const Topology& topology, Findings& findings) {
  for (const NodeId id : switches) {
    const std::string& name = topology.GetNode(id).name;
    if (port.name == PortName(name, port.number)) continue;
    return findings.Add(line.place.Say(fmt::format(
        "ovs-ofctl refuses this rule, because {0} has no port named {1}; it is read as port {2}; write {2}, "
        "or give the rule only to the switch that has that port",
        Quoted(name), Quoted(port.name), port.number)));
  }
}

}  // namespace

bool AnyHasPort(const std::vector<NodeId>& switches, uint64_t port, const Topology& topology) {
  return std::any_of(switches.begin(), switches.end(),
                     [&](NodeId id) { return port >= 1 && port <= PortCountOf(topology.GetNode(id)); });
}

void WarnAboutRules(const std::vector<RuleLine>& lines, const std::vector<NodeId>& switches,
                    const Topology& topology, Warnings& warnings) {
  Findings findings;
  for (const RuleLine& line : lines) {
    for (const std::string& text : line.remarks.texts) findings.Add(line.place.Say(text));
    for (const Remarks::NamedPort& port : line.remarks.ports)
      CheckPortName(line, port, switches, topology, findings);
    const auto* flow = line.mod.As<FlowMod>();
    const Term* in = flow != nullptr ? Find(flow->match, Field::InPort) : nullptr;
    const auto port = in != nullptr ? static_cast<uint32_t>(in->value) : kAny;
    if (port >= kHighestPort || AnyHasPort(switches, port, topology)) continue;
    findings.Add(line.place.Say(fmt::format(
        "the rule never matches, because no switch that gets it has a port {}; ports are numbered from 1",
        port)));
  }
  findings.AppendTo(warnings);
}

void WarnOfReplacedFlows(const RuleBook& book, Warnings& warnings) {
  std::map<std::tuple<NodeId, std::string, uint8_t>, std::vector<const Rule*>> tables;
  for (const Rule& rule : book.Rules()) {
    if (const auto* flow = rule.mods[0].As<FlowMod>())
      tables[{rule.node, rule.set, flow->table}].push_back(&rule);
  }
  Findings findings;
  // A rule that is for every switch is named once.
  std::set<std::string> named;
  for (const auto& [key, rules] : tables) {
    FlowTable table;
    for (size_t i = 0; i < rules.size(); ++i) {
      const FlowMod& flow = *rules[i]->mods[0].As<FlowMod>();
      FlowEntry* entry = table.Find(flow.match, flow.priority);
      if (entry == nullptr) {
        entry = &table.Add(flow.match, flow.priority);
      } else if (const Rule& old = *rules[entry->serial];
                 old.text != rules[i]->text && named.insert(old.place.Say(old.text)).second) {
        findings.Add(old.place.Say(
            fmt::format("the rule has no effect, because a later one with the same match and priority "
                        "replaces it ({}); give the two rules different priorities, or leave one out",
                        rules[i]->place.Say(Excerpt(rules[i]->text)))));
      }
      entry->serial = i;
    }
  }
  findings.AppendTo(warnings);
}

}  // namespace weft::of
