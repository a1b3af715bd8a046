#include <fmt/format.h>

#include "openflow/openflow-scheme.h"
#include "report/io/csv.h"
#include "run/results/scheme-tables.h"

namespace weft {
namespace {

void WriteControl(const of::ChannelCounts& counts, const std::string& path) {
  std::string text = "to,message,messages,bytes\n";
  for (const auto& [to, kinds] :
       {std::pair("controller", &counts.toController), {"switch", &counts.toSwitches}}) {
    for (size_t kind = 0; kind < kinds->size(); ++kind) {
      const of::Tally& tally = (*kinds)[kind];
      if (tally.packets > 0)
        text += fmt::format("{},{},{},{}\n", to, of::KindName(kind), tally.packets, tally.bytes);
    }
  }
  WriteFile(path, text);
}

void WriteRules(const of::RuleBook& book, const Topology& topology, const std::string& path) {
  std::string text;
  for (const of::Rule& rule : book.Rules()) {
    if (rule.aclEntry != 0 || rule.mods[0].As<of::FlowMod>() == nullptr) continue;
    text += fmt::format("{},{},{},{},{}\n", CsvField(topology.GetNode(rule.node).name), CsvField(rule.set),
                        CsvField(rule.text), rule.tally.packets, rule.tally.bytes);
  }
  if (!text.empty()) WriteFile(path, "switch,set,rule,hits,bytes\n" + text);
}

void WriteAcl(const of::RuleBook& book, const Topology& topology, const std::string& path) {
  std::string text;
  for (const of::Rule& rule : book.Rules()) {
    if (rule.verdict.empty()) continue;
    text += fmt::format("{},{},{},{},{},{},{}\n", rule.aclEntry, CsvField(rule.text),
                        CsvField(topology.GetNode(rule.node).name), CsvField(rule.set), rule.verdict,
                        rule.tally.packets, rule.tally.bytes);
  }
  if (!text.empty()) WriteFile(path, "entry,name,switch,set,action,hits,bytes\n" + text);
}

}  // namespace

void WriteControlTables(const Network& network, const std::string& folder) {
  const auto* scheme = dynamic_cast<const of::OpenFlowScheme*>(&network.GetScheme());
  if (scheme == nullptr) return;
  WriteControl(scheme->GetChannel().Counts(), folder + "/control.csv");
  WriteRules(scheme->rules, network.GetTopology(), folder + "/rules.csv");
  WriteAcl(scheme->rules, network.GetTopology(), folder + "/acl.csv");
}

}  // namespace weft
