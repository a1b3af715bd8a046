#include "scenario/rules/scenario-openflow.h"

#include "openflow/openflow-scheme.h"
#include "openflow/rule-warnings.h"
#include "scenario/rules/scenario-firewall.h"
#include "scenario/scenario.h"
#include "settings/tables.h"

namespace weft {
namespace {

constexpr uint64_t kLongestRuleFile = 64 << 20;
constexpr size_t kMostRules = 2'000'000;

of::OpenFlowScheme* OpenFlowOf(const Scenario& scenario) {
  return scenario.forwarding.Chosen()->AsOpenFlow();
}

/// A file's rules move into `flow`, which takes all three kinds.
std::vector<of::RuleLine> LinesOf(of::RuleSettings& block) {
  if (!block.flow && !block.group && !block.meter && !block.file)
    throw InputError(block.origin.table, "a rule needs one of flow, group, meter and file");
  std::vector<of::RuleLine> lines;
  for (const auto& [key, text] :
       {std::pair("meter", &block.meter), {"group", &block.group}, {"flow", &block.flow}}) {
    if (!*text) continue;
    const of::RuleKind kind = text == &block.flow
                                  ? of::RuleKind::Any
                                  : (text == &block.group ? of::RuleKind::Group : of::RuleKind::Meter);
    for (of::RuleLine& line : of::ParseRules(**text, block.origin.Of(key), kind))
      lines.push_back(std::move(line));
  }
  if (!block.file) return lines;
  InputFile file = *std::exchange(block.file, {});
  std::string inlined = block.flow ? *block.flow + "\n" : "";
  for (of::RuleLine& line :
       of::ParseRules(file.Load(kLongestRuleFile), {file.Path(), 1}, of::RuleKind::Any)) {
    inlined += line.text + "\n";
    lines.push_back(std::move(line));
  }
  block.flow = inlined;
  return lines;
}

void AddRules(Scenario& scenario, of::RuleBook& book) {
  for (of::RuleSettings& block : scenario.openFlow.rules) {
    const std::vector<of::RuleLine> lines = LinesOf(block);
    const std::vector<NodeId> switches = SwitchesOf(scenario.topology, block.switchName, block.origin);
    if (lines.empty() && block.set == of::kInitialSet)
      scenario.warnings.push_back(block.origin.table.Say("the block has no rules in it"));
    if (book.Rules().size() + lines.size() * switches.size() > kMostRules)
      throw InputError(block.origin.table,
                       fmt::format("a scenario has at most {} rules over all its switches", kMostRules));
    of::WarnAboutRules(lines, switches, scenario.topology, scenario.warnings);
    for (const NodeId node : switches) {
      book.AddSet(node, block.set);
      for (const of::RuleLine& line : lines) book.Add({node, block.set, line.text, line.place, {line.mod}});
    }
  }
  of::WarnOfReplacedFlows(book, scenario.warnings);
}

void AddQueues(const Scenario& scenario, of::OpenFlowScheme& scheme) {
  for (const of::QueueSettings& queue : scenario.openFlow.queues) {
    if (queue.minRate && queue.maxRate && *queue.maxRate < *queue.minRate)
      throw InputError(queue.origin.Of("min_rate"), "min_rate is above max_rate");
    for (const NodeId id : SwitchesOf(scenario.topology, queue.switchName, queue.origin)) {
      const Topology::Node& node = scenario.topology.GetNode(id);
      if (queue.port > node.ports.size()) {
        throw InputError(queue.origin.Of("port"), fmt::format("there is no port {}; {} has {}", *queue.port,
                                                              Quoted(node.name), node.ports.size()));
      }
      scheme.queues.emplace_back(id, queue);
    }
  }
}

void CheckEvents(Scenario& scenario, const of::RuleBook& book) {
  for (const EventSettings& event : scenario.events) {
    const Place& place = event.origin.Of(event.Action());
    if (event.swapRules && event.set != of::kInitialSet &&
        !book.HasSet(scenario.topology.NodeNamed(*event.swapRules), event.set)) {
      throw InputError(event.origin.Of("set"), fmt::format("no rule of {} is in the set {}",
                                                           Quoted(*event.swapRules), Quoted(event.set)));
    }
    if ((event.swapRules || event.IsAboutController()) && OpenFlowOf(scenario) == nullptr)
      scenario.warnings.push_back(place.Say("the event has no effect; the scheme has no OpenFlow switches"));
  }
}

}  // namespace

std::vector<NodeId> SwitchesOf(const Topology& topology, const std::optional<std::string>& name,
                               const Origin& origin) {
  if (name) return {Blaming(origin.Of("switch"), [&] { return SwitchNamed(topology, *name); })};
  std::vector<NodeId> all;
  for (NodeId node = 0; node < topology.Nodes().size(); ++node) {
    if (topology.Forwards(node)) all.push_back(node);
  }
  return all;
}

void OpenFlowSettings::Allow(Section& top) {
  for (const char* table : {"controller", "rule", "queue", "acl"}) top.Allow(table);
}

void OpenFlowSettings::Read(const Value& document, Warnings& warnings) {
  ReadTable(document, "controller", controller, warnings);
  ReadBlocks(document, "rule", rules, warnings);
  ReadBlocks(document, "queue", queues, warnings);
  ReadBlocks(document, "acl", acl, warnings);
}

void ResolveOpenFlow(Scenario& scenario) {
  OpenFlowSettings& settings = scenario.openFlow;
  of::OpenFlowScheme unused;
  of::OpenFlowScheme& scheme = OpenFlowOf(scenario) != nullptr ? *OpenFlowOf(scenario) : unused;
  scheme.controller = settings.controller;
  AddRules(scenario, scheme.rules);
  AddQueues(scenario, scheme);
  AddFirewall(scenario, scheme);
  CheckEvents(scenario, scheme.rules);
  if (&scheme != &unused) return;
  const auto warn = [&](const Origin& origin, std::string_view table) {
    scenario.warnings.push_back(origin.table.Say(
        fmt::format("{} has no effect; {} has no OpenFlow switches", table, scenario.forwarding.Name())));
  };
  if (!settings.controller.origin.keys.empty()) warn(settings.controller.origin, "[controller]");
  if (!settings.rules.empty()) warn(settings.rules[0].origin, "[[rule]]");
  if (!settings.queues.empty()) warn(settings.queues[0].origin, "[[queue]]");
  if (!settings.acl.empty()) warn(settings.acl[0].origin, "[[acl]]");
}

std::string WriteOpenFlow(Scenario& scenario) {
  OpenFlowSettings& settings = scenario.openFlow;
  std::string text;
  if (of::OpenFlowScheme* scheme = OpenFlowOf(scenario);
      scheme != nullptr || !settings.controller.origin.keys.empty())
    text =
        "\n[controller]\n" + SectionOf(scheme != nullptr ? scheme->controller : settings.controller).Write();
  for (of::RuleSettings& rule : settings.rules) text += "\n[[rule]]\n" + SectionOf(rule).Write();
  for (of::QueueSettings& queue : settings.queues) text += "\n[[queue]]\n" + SectionOf(queue).Write();
  for (sdn::AclSettings& entry : settings.acl) text += "\n[[acl]]\n" + SectionOf(entry).Write();
  return text;
}

}  // namespace weft
