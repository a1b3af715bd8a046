#include "scenario/rules/scenario-firewall.h"

#include <fmt/format.h>

#include "openflow/openflow-scheme.h"
#include "openflow/rule-warnings.h"
#include "scenario/rules/json-document.h"
#include "scenario/scenario.h"
#include "sdn-controller/firewall/acl.h"
#include "settings/text/words.h"

namespace weft {
namespace {

using sdn::AclSettings;

AclSettings ReadFileEntry(const Value& item, const AclSettings& block, Warnings& warnings) {
  if (item.kind != Value::Kind::Table)
    throw InputError(item.place, R"(expected an entry like {"action": "drop"})");
  AclSettings entry;
  entry.switchName = block.switchName;
  entry.set = block.set;
  entry.origin = SectionOf(entry).Read(item, warnings);
  if (block.switchName) entry.origin.keys.emplace("switch", block.origin.Of("switch"));
  if (entry.file) throw InputError(entry.origin.Of("file"), "a file cannot name another file");
  return entry;
}

void AppendFile(const AclSettings& block, std::vector<AclSettings>& entries, of::Findings& errors,
                Warnings& warnings) {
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
  for (const Value& other : document.items) {
    if (list == &document || &other == list) continue;
    warnings.push_back(other.place.Say(
        Excerpt(other.key) +
        R"( is ignored; only the entries in "acl" are read, and a default is a last entry like {"action": "drop"})"));
  }
  if (list->items.empty()) warnings.push_back(list->place.Say("the list has no entries"));
  for (const Value& item : list->items)
    errors.Try([&] { entries.push_back(ReadFileEntry(item, block, warnings)); });
}

/// Throws InputError if the entry names the switch. One that is for every switch may suit only some.
void CheckInPort(const AclSettings& entry, const std::vector<NodeId>& switches, const Topology& topology,
                 Warnings& warnings) {
  if (!entry.inPort || of::AnyHasPort(switches, *entry.inPort, topology)) return;
  const Place& place = entry.origin.Of("in_port");
  if (entry.switchName)
    throw InputError(place, fmt::format("{} has no port {}", Quoted(*entry.switchName), *entry.inPort));
  warnings.push_back(
      place.Say(fmt::format("the entry never matches, because no switch has a port {}", *entry.inPort)));
}

/// Compiles each entry. Throws an InputError that names all the bad ones, and those that are in `errors`
/// already.
std::vector<sdn::CompiledAcl> CompileEntries(const Scenario& scenario, of::Findings& errors,
                                             Warnings& warnings) {
  constexpr size_t kMostFlows = 2'000'000;
  const std::vector<AclSettings>& entries = scenario.openFlow.acl;
  if (entries.size() > AclSettings::kMostEntries)
    throw InputError(entries[AclSettings::kMostEntries].origin.table,
                     "an access list has at most 10,000 entries");
  std::vector<sdn::CompiledAcl> all;
  of::Findings remarks;
  size_t flows = 0;
  for (const AclSettings& entry : entries) {
    errors.Try([&] {
      const std::vector<NodeId> switches = SwitchesOf(scenario.topology, entry.switchName, entry.origin);
      sdn::CompiledAcl& compiled = all.emplace_back(entry, all.size() + 1, scenario.topology);
      CheckInPort(entry, switches, scenario.topology, compiled.warnings);
      for (const std::string& warning : compiled.warnings) remarks.Add(warning);
      flows += compiled.flows.size() * switches.size();
    });
    if (flows > kMostFlows)
      throw InputError(entry.origin.table,
                       "the access list needs more than 2,000,000 flow entries over all its switches");
  }
  errors.ThrowIfAny();
  remarks.AppendTo(warnings);
  return all;
}

void WarnIfHidden(const std::vector<AclSettings>& entries, const std::vector<sdn::CompiledAcl>& compiled,
                  size_t index, Warnings& warnings) {
  const AclSettings& last = entries[index];
  for (size_t i = 0; i < index; ++i) {
    if (entries[i].set != last.set || (entries[i].switchName && entries[i].switchName != last.switchName))
      continue;
    if (!compiled[i].Hides(compiled[index])) continue;
    return warnings.push_back(last.origin.table.Say(fmt::format(
        "access list entry {} has no effect; entry {} comes first and matches all the same packets",
        index + 1, i + 1)));
  }
}

}  // namespace

void AddFirewall(Scenario& scenario, of::OpenFlowScheme& scheme) {
  std::vector<AclSettings>& entries = scenario.openFlow.acl;
  of::Findings errors;
  for (const AclSettings& block : std::exchange(entries, {})) {
    if (block.file) {
      AppendFile(block, entries, errors, scenario.warnings);
    } else {
      entries.push_back(block);
    }
  }
  const std::vector<sdn::CompiledAcl> all = CompileEntries(scenario, errors, scenario.warnings);
  for (size_t number = 1; number <= all.size(); ++number) {
    const AclSettings& entry = entries[number - 1];
    const sdn::CompiledAcl& compiled = all[number - 1];
    const std::vector<NodeId> switches = SwitchesOf(scenario.topology, entry.switchName, entry.origin);
    WarnIfHidden(entries, all, number - 1, scenario.warnings);
    for (const NodeId node : switches) {
      if (compiled.meter)
        scheme.rules.Add({node, entry.set, "", entry.origin.table, {*compiled.meter}, number});
      scheme.rules.Add({node, entry.set, entry.name.value_or(""), entry.origin.table, compiled.flows, number,
                        entry.VerdictName()});
    }
    if (entry.verdict != AclSettings::Verdict::Controller) continue;
    if (scheme.controller.connect && !entry.refuse.empty()) {
      scenario.warnings.push_back(
          entry.origin.Of("refuse").Say("refuse has no effect, because the outside controller decides; write "
                                        "an entry with action = \"drop\" before this one"));
    }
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
