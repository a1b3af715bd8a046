#include "scenario/rules/scenario-firewall.h"

#include <fmt/format.h>

#include "openflow/openflow-scheme.h"
#include "scenario/rules/json-document.h"
#include "scenario/scenario.h"
#include "sdn-controller/firewall/acl.h"

namespace weft {
namespace {

using sdn::AclSettings;

void AppendFile(const AclSettings& block, std::vector<AclSettings>& entries, Warnings& warnings) {
  constexpr uint64_t kLongestFile = 16 << 20;
  for (const auto& [key, place] : block.origin.keys) {
    if (key != "file" && key != "switch" && key != "set")
      throw InputError(place, key + " belongs in the file's entries, not beside file");
  }
  InputFile file = *block.file;
  const Value document = ParseJson(file.Load(kLongestFile), file.Path());
  const Value* list = document.kind == Value::Kind::Table ? document.Find("acl") : &document;
  if (list == nullptr || list->kind != Value::Kind::Array)
    throw InputError(document.place,
                     R"(expected a list of entries, as in [{"action": "drop"}], or {"acl": [...]})");
  for (const Value& item : list->items) {
    if (item.kind != Value::Kind::Table)
      throw InputError(item.place, R"(expected an entry like {"action": "drop"})");
    AclSettings& entry = entries.emplace_back();
    entry.switchName = block.switchName;
    entry.set = block.set;
    entry.origin = SectionOf(entry).Read(item, warnings);
    if (block.switchName) entry.origin.keys.emplace("switch", block.origin.Of("switch"));
    if (entry.file) throw InputError(entry.origin.Of("file"), "a file cannot name another");
  }
}

void WarnIfHidden(const std::vector<AclSettings>& entries, const std::vector<sdn::CompiledAcl>& compiled,
                  Warnings& warnings) {
  const AclSettings& last = entries[compiled.size() - 1];
  for (size_t i = 0; i + 1 < compiled.size(); ++i) {
    if (entries[i].set != last.set || (entries[i].switchName && entries[i].switchName != last.switchName))
      continue;
    if (!compiled[i].Hides(compiled.back())) continue;
    return warnings.push_back(last.origin.table.Say(
        fmt::format("access list entry {} has no effect; entry {} comes first and matches all that it does",
                    compiled.size(), i + 1)));
  }
}

}  // namespace

void AddFirewall(Scenario& scenario, of::OpenFlowScheme& scheme) {
  constexpr size_t kMostFlows = 2'000'000;
  std::vector<AclSettings>& entries = scenario.openFlow.acl;
  for (const AclSettings& block : std::exchange(entries, {})) {
    if (block.file) {
      AppendFile(block, entries, scenario.warnings);
    } else {
      entries.push_back(block);
    }
  }
  std::vector<sdn::CompiledAcl> all;
  size_t flows = 0;
  for (const AclSettings& entry : entries) {
    const size_t number = all.size() + 1;
    const std::vector<NodeId> switches = SwitchesOf(scenario.topology, entry.switchName, entry.origin);
    if (number > AclSettings::kMostEntries)
      throw InputError(entry.origin.table, "an access list has at most 10,000 entries");
    const sdn::CompiledAcl& compiled = all.emplace_back(entry, number, scenario.topology);
    if ((flows += compiled.flows.size() * switches.size()) > kMostFlows)
      throw InputError(entry.origin.table,
                       "the access list needs more than 2,000,000 flow entries over all its switches");
    WarnIfHidden(entries, all, scenario.warnings);
    if (entry.switchName && entry.inPort > of::PortCountOf(scenario.topology.GetNode(switches[0])))
      throw InputError(entry.origin.Of("in_port"),
                       fmt::format("{} has no port {}", Quoted(*entry.switchName), *entry.inPort));
    for (const NodeId node : switches) {
      if (compiled.meter)
        scheme.rules.Add({node, entry.set, "", entry.origin.table, {*compiled.meter}, number});
      scheme.rules.Add({node, entry.set, entry.name.value_or(""), entry.origin.table, compiled.flows, number,
                        entry.VerdictName()});
    }
    if (entry.verdict != AclSettings::Verdict::Controller) continue;
    const bool answered = scheme.AddAdmission(sdn::CompiledAcl::kCookie | number, compiled.refused, switches);
    if (answered || scheme.controller.connect || scenario.forwarding.Chosen()->AsOpenFlow() == nullptr)
      continue;
    scenario.warnings.push_back(entry.origin.Of("action").Say(
        fmt::format("the scheme {} has no built-in controller, so these packets are dropped; set "
                    "controller.connect to use your own",
                    scenario.forwarding.Name())));
  }
}

}  // namespace weft
