// The result tables of every scheme with OpenFlow switches.

#include "network/network.h"
#include "openflow/openflow-scheme.h"

namespace weft::of {
namespace {

ResultTable MessageTable(const ChannelCounts& counts) {
  ResultTable table = ResultTable::BuiltIn("control", {"to", "message", "messages", "bytes"});
  for (const auto& [to, kinds] :
       {std::pair("controller", &counts.toController), {"switch", &counts.toSwitches}}) {
    for (size_t kind = 0; kind < kinds->size(); ++kind) {
      const Tally& tally = (*kinds)[kind];
      if (tally.packets > 0) table.AddRow(to, KindName(kind), tally.packets, tally.bytes);
    }
  }
  return table;
}

ResultTable RuleTable(const RuleBook& book, const Topology& topology) {
  ResultTable table = ResultTable::BuiltIn("rules", {"switch", "set", "rule", "hits", "bytes"});
  for (const Rule& rule : book.Rules()) {
    if (rule.aclEntry != 0 || rule.mods[0].As<FlowMod>() == nullptr) continue;
    table.AddRow(topology.GetNode(rule.node).name, rule.set, rule.text, rule.tally.packets, rule.tally.bytes);
  }
  return table;
}

ResultTable AclTable(const RuleBook& book, const Topology& topology) {
  ResultTable table =
      ResultTable::BuiltIn("acl", {"entry", "name", "switch", "set", "action", "hits", "bytes"});
  for (const Rule& rule : book.Rules()) {
    if (rule.verdict.empty()) continue;
    table.AddRow(rule.aclEntry, rule.text, topology.GetNode(rule.node).name, rule.set, rule.verdict,
                 rule.tally.packets, rule.tally.bytes);
  }
  return table;
}

}  // namespace

std::vector<ResultTable> OpenFlowScheme::ResultTables(const Network& network) const {
  std::vector<ResultTable> tables{MessageTable(GetChannel().Counts())};
  for (const auto make : {RuleTable, AclTable}) {
    ResultTable table = make(rules, network.GetTopology());
    if (table.HasRows()) tables.push_back(std::move(table));
  }
  return tables;
}

}  // namespace weft::of
