#include "openflow/rule-book.h"

#include <fmt/format.h>

#include <set>

#include "openflow/syntax/remarks.h"

namespace weft::of {
namespace {

std::string Complaint(const std::string& name, const Refusal& refusal) {
  return fmt::format("{} refuses the rule: {}", Quoted(name), refusal.what());
}

/// Meters, then groups, each after those that it uses, then flows.
void Arrange(std::vector<Rule*>& rules) {
  std::map<uint32_t, std::vector<uint32_t>> uses;
  std::map<uint32_t, size_t> depths;
  for (const Rule* rule : rules) {
    const auto* mod = rule->mods[0].As<GroupMod>();
    for (const Bucket& bucket : mod != nullptr ? mod->group.buckets : std::vector<Bucket>()) {
      if (bucket.watchGroup != kAny) uses[mod->group.id].push_back(bucket.watchGroup);
      for (const Action& action : bucket.actions) {
        if (action.type == Action::Group) uses[mod->group.id].push_back(action.argument);
      }
    }
  }
  for (size_t round = 0; round < Tables::kLongestChain; ++round) {
    for (const auto& [id, others] : uses) {
      for (const uint32_t other : others) depths[id] = std::max(depths[id], depths[other] + 1);
    }
  }
  const auto rank = [&](const Rule* rule) {
    const auto* group = rule->mods[0].As<GroupMod>();
    return std::pair(rule->mods[0].As<FlowMod>() != nullptr, group != nullptr ? depths[group->group.id] : 0);
  };
  std::stable_sort(rules.begin(), rules.end(),
                   [&](const Rule* a, const Rule* b) { return rank(a) < rank(b); });
}

}  // namespace

void RuleBook::Add(Rule rule) {
  Rule& added = m_rules.emplace_back(std::move(rule));
  m_sets[{added.node, added.set}].push_back(&added);
}

void RuleBook::Check(const Topology& topology, size_t tableSize) {
  Findings errors;
  // A rule that is for every switch is named once.
  std::set<std::pair<std::string, std::string>> refused;
  for (auto& [key, rules] : m_sets) {
    Arrange(rules);
    const Topology::Node& node = topology.GetNode(key.first);
    Tables tables(PortCountOf(node), tableSize);
    for (const Rule* rule : rules) {
      try {
        for (const Message& mod : rule->mods) tables.Modify(Message(mod), 0s);
      } catch (const Refusal& refusal) {
        if (refused.emplace(rule->place.Say(""), rule->text).second)
          errors.AddError(rule->place.Say(Complaint(node.name, refusal)));
        if (refusal.code == ErrorCode::TableFull) errors.ThrowIfAny();
      }
    }
  }
  errors.ThrowIfAny();
}

const std::vector<Rule*>& RuleBook::InForce(NodeId node) {
  static const std::vector<Rule*> none;
  const auto found =
      m_sets.find({node, m_swapped.count(node) > 0 ? m_swapped[node] : std::string(kInitialSet)});
  return found != m_sets.end() ? found->second : none;
}

void RuleBook::Install(NodeId node, Datapath& datapath, Warnings& warnings) {
  for (Rule* rule : InForce(node)) {
    try {
      for (const Message& mod : rule->mods) datapath.Install(Message(mod), &rule->tally);
    } catch (const Refusal& refusal) {
      warnings.push_back(rule->place.Say(Complaint(datapath.Name(), refusal)));
    }
  }
}

void RuleBook::Swap(NodeId node, const std::string& set, Datapath& datapath, Warnings& warnings) {
  const std::vector<Rule*>& old = InForce(node);
  m_swapped[node] = set;
  if (!datapath.GetSwitch().HasPower()) return;
  datapath.GetTables().RemoveRuleSet();
  for (auto rule = old.rbegin(); rule != old.rend(); ++rule) {
    const Message& mod = (*rule)->mods[0];
    if (const auto* group = mod.As<GroupMod>()) datapath.Install(GroupMod{Change::Delete, group->group});
    if (const auto* meter = mod.As<MeterMod>()) datapath.Install(MeterMod{Change::Delete, meter->meter});
  }
  Install(node, datapath, warnings);
}

void RuleBook::ResetTallies() {
  for (Rule& rule : m_rules) rule.tally = {};
}

}  // namespace weft::of
