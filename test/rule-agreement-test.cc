// Random rules, read by Weft and by ovs-ofctl. They may differ only as docs/rules.md says.

#include <fmt/ranges.h>

#include <iostream>

#include "openflow/datapath/tables/tables.h"
#include "openflow/syntax/rule-syntax.h"
#include "openflow/wire/codec.h"
#include "settings/text/words.h"
#include "support/ofctl.h"
#include "support/random-rules.h"
#include "support/results.h"

namespace weft::test {
namespace {

constexpr const char* kReadInPart = "listed: text that ovs-ofctl reads only in part";

bool MentionsAny(const std::string& text, std::initializer_list<const char*> parts) {
  return std::any_of(parts.begin(), parts.end(),
                     [&](const char* part) { return text.find(part) != std::string::npos; });
}

/// What Weft makes of a rule, in a switch like that of Ofctl.
struct WeftVerdict {
  explicit WeftVerdict(const RandomRule& rule) {
    const of::RuleKind kind = rule.kind == "flow"
                                  ? of::RuleKind::Any
                                  : (rule.kind == "group" ? of::RuleKind::Group : of::RuleKind::Meter);
    of::Tables tables(Ofctl::kPorts, 100);
    for (uint32_t id = 1; id <= 3; ++id) {
      tables.Modify(of::GroupMod{of::Change::Add, {id}}, 0s);
      tables.Modify(of::MeterMod{of::Change::Add, {id, of::MeterDescription::kKbps}}, 0s);
    }
    try {
      const of::RuleLine line = of::ParseRules(rule.text, {}, kind).at(0);
      warnings = fmt::to_string(fmt::join(line.remarks.texts, "\n"));
      for (const auto& port : line.remarks.ports) {
        if (port.number > Ofctl::kPorts || port.name != of::PortName("s1", port.number))
          warnings += "ovs-ofctl refuses the name";
      }
      bytes = of::Encode(line.mod);
      tables.Modify(of::Message(line.mod), 0s);
      accepted = line.mod;
    } catch (const InputError& error) {
      refusal = error.what();
    } catch (const of::Refusal& error) {
      refusal = error.what();
    }
  }

  of::Octets bytes;  ///< even if the switch then refused them
  std::optional<of::Message> accepted;
  std::string warnings;
  std::string refusal;
};

bool HasExtension(const of::Octets& bytes) {
  const of::Message message = of::Decode(bytes.data(), bytes.size());
  of::Actions actions;
  if (const auto* flow = message.As<of::FlowMod>()) {
    if (of::Find(flow->match, of::Field::Foreign) != nullptr) return true;
    for (const auto& each : flow->instructions)
      actions.insert(actions.end(), each.actions.begin(), each.actions.end());
  } else if (const auto* group = message.As<of::GroupMod>()) {
    for (const auto& each : group->group.buckets)
      actions.insert(actions.end(), each.actions.begin(), each.actions.end());
  }
  return std::any_of(actions.begin(), actions.end(), [](const of::Action& action) {
    return !of::IsStandard(action.type) ||
           (action.type == of::Action::SetField && action.term.field == of::Field::Foreign);
  });
}

/// The message without the field packet_type, which only says that the frame is Ethernet.
of::Octets StandardPart(const of::Octets& bytes, bool withActions) {
  of::Message message = of::Decode(bytes.data(), bytes.size());
  if (auto* flow = message.As<of::FlowMod>()) {
    const auto isType = [](const of::Term& term) {
      return term.foreign == of::Octets{0x80, 0, 88, 4, 0, 0, 0, 0};
    };
    flow->match.erase(std::remove_if(flow->match.begin(), flow->match.end(), isType), flow->match.end());
    for (auto& each : flow->instructions) each.actions.resize(withActions ? each.actions.size() : 0);
  } else if (auto* group = message.As<of::GroupMod>()) {
    for (auto& each : group->group.buckets) each.actions.resize(withActions ? each.actions.size() : 0);
  }
  return of::Encode(message);
}

/// ovs-ofctl skips whatever stands between the first `action` or `band` and the next sign =.
bool HasSkippedText(const RandomRule& rule) {
  const std::string word = rule.kind == "flow" ? "action" : "band";
  size_t at = rule.text.find(word);
  if (at == std::string::npos) return false;
  at += word.size();
  if (rule.text[at] == 's') ++at;
  return rule.text.find_first_not_of(", \t", at) != rule.text.find('=', at);
}

/// For a rule that ovs-ofctl sends and Weft refuses.
std::string WhyRefused(const RandomRule& rule, const WeftVerdict& ours, const of::Octets& theirs) {
  if (!rule.damaged) return "";
  if (HasExtension(theirs) || MentionsAny(ours.refusal, {"is an extension"})) return "listed: an extension";
  if (MentionsAny(ours.refusal, {"can only add"})) return "listed: not an addition";
  if (ours.bytes == theirs ||
      MentionsAny(ours.refusal, {"table takes a number from 0 to 253", "needs kbps or pktps", "\"all\""}))
    return "listed: the switch refuses it";
  if (MentionsAny(ours.refusal, {"also needs a match on"})) return "listed: a missing prerequisite";
  if (MentionsAny(ours.refusal, {"two different values"})) return "listed: two values for a field";
  if (MentionsAny(ours.refusal, {"takes a number from", "is too large", "is not a MAC", "is not an IPv",
                                 "is not a TCP flag", "cannot have a mask", "through a mask",
                                 "takes no value", "needs a value", "are not balanced", "is not some bits"}))
    return kReadInPart;
  return "";
}

/// How the two verdicts compare. Empty if they differ in a way that is not documented.
std::string CompareVerdicts(const RandomRule& rule, const WeftVerdict& ours,
                            const std::optional<of::Octets>& theirs) {
  const bool saysRefused = MentionsAny(ours.warnings, {"ovs-ofctl refuses", "Open vSwitch refuses"});
  if (theirs && HasSkippedText(rule) && (!ours.accepted || saysRefused)) return kReadInPart;
  if (!theirs)
    return !ours.accepted ? "both refuse" : (saysRefused ? "ovs-ofctl refuses, and Weft warns" : "");
  if (!ours.accepted) return WhyRefused(rule, ours, *theirs);
  if (ours.bytes == *theirs) return saysRefused ? "" : "the same bytes";
  const bool translates = MentionsAny(Lower(rule.text), {"load", "enqueue", "->nw_tos", "->dl_vlan_pcp"});
  if (HasExtension(*theirs) && StandardPart(ours.bytes, !translates) == StandardPart(*theirs, !translates))
    return "listed: an extension that is translated";
  if (MentionsAny(ours.warnings, {"lacks the bit 0x1000"}) && MentionsAny(OfctlPrint(*theirs), {"error"}))
    return "listed: the VLAN bit is added";
  return "";
}

/// The reply with which a switch that has only this rule answers dump-flows, dump-groups or dump-meters.
of::Octets DumpOf(const of::Message& mod) {
  if (const auto* group = mod.As<of::GroupMod>())
    return of::Encode(of::MultipartReply{std::vector{group->group}});
  if (const auto* meter = mod.As<of::MeterMod>())
    return of::Encode(of::MultipartReply{std::vector{meter->meter}});
  const of::FlowMod& flow = *mod.As<of::FlowMod>();
  const of::FlowStatistics entry{
      flow.table,  {}, flow.priority, flow.idleTimeout, flow.hardTimeout, flow.flags,
      flow.cookie, {}, flow.match,    flow.instructions};
  return of::Encode(of::MultipartReply{std::vector{entry}});
}

uint64_t RandomRuleCount(uint64_t quick) { return std::getenv("WEFT_FULL") != nullptr ? 20'000 : quick; }

TEST(RuleAgreement, RandomRulesGetTheVerdictAndTheBytesOfOvsOfctl) {
  REQUIRE_JUDGE("ovs-ofctl", "--version");
  Ofctl ofctl;
  const uint64_t count = RandomRuleCount(400);
  std::map<std::string, uint64_t> outcomes;
  for (uint64_t index = 0; index < count; ++index) {
    const RandomRule rule(1, index);
    const WeftVerdict ours(rule);
    const std::optional<of::Octets> theirs = ofctl.Send(rule.kind, rule.text);
    const std::string outcome = CompareVerdicts(rule, ours, theirs);
    ++outcomes[outcome];
    if (!outcome.empty()) continue;
    ADD_FAILURE() << rule.text << "\nWeft: " << ours.refusal << ours.warnings << "\n"
                  << OfctlPrint(ours.bytes) << "ovs-ofctl: " << (theirs ? OfctlPrint(*theirs) : "refused");
  }
  for (const auto& [outcome, times] : outcomes) std::cout << times << "\t" << outcome << "\n";
  EXPECT_GT(outcomes["the same bytes"], count / 3);
  EXPECT_GT(outcomes["both refuse"], count / 10);
  EXPECT_GT(outcomes["ovs-ofctl refuses, and Weft warns"], count / 50);
}

TEST(RuleAgreement, OvsOfctlCanDumpWhatWeftAcceptsAndWeftReadsTheDump) {
  REQUIRE_JUDGE("ovs-ofctl", "--version");
  of::Octets replies;
  std::vector<std::string> texts;
  for (uint64_t index = 0; index < RandomRuleCount(4000); ++index) {
    const RandomRule rule(2, index);
    const WeftVerdict ours(rule);
    if (!ours.accepted || MentionsAny(ours.warnings, {"cannot dump"})) continue;
    const of::Octets reply = DumpOf(*ours.accepted);
    replies.insert(replies.end(), reply.begin(), reply.end());
    texts.push_back(rule.text);
  }
  std::string dump = OfctlPrint(replies);
  ASSERT_GT(texts.size(), 1000U);
  for (size_t i = 0, at = 0; i < texts.size(); ++i) {
    ASSERT_NE(at, std::string::npos);
    const size_t start = std::exchange(at, dump.find("OFPST_", at + 1));
    const std::string printed = dump.substr(start, at - start);
    if (MentionsAny(printed, {"error", "***"})) {
      ADD_FAILURE() << texts[i] << "\n" << printed.substr(0, 400);
      continue;
    }
    try {
      EXPECT_EQ(of::ParseRules(printed, {}).size(), 1U) << printed;
    } catch (const InputError& error) {
      ADD_FAILURE() << printed << error.what();
    }
  }
}

}  // namespace
}  // namespace weft::test
