#include "openflow/syntax/rule-syntax.h"

#include <algorithm>

#include "openflow/syntax/mod-syntax.h"
#include "settings/text/words.h"

namespace weft::of {
namespace {

Message ReadRule(std::string_view text, RuleKind kind, Remarks& remarks) {
  for (const Word& word : kind == RuleKind::Any ? SplitWords(text) : std::vector<Word>()) {
    if (word.key == "group_id") kind = RuleKind::Group;
    if (word.key == "meter") kind = RuleKind::Meter;
    if (kind != RuleKind::Any || word.key.find("action") != std::string::npos ||
        word.value.find("actions=") != std::string_view::npos)
      break;
  }
  if (kind == RuleKind::Any) return ReadFlow(text, remarks);
  return kind == RuleKind::Group ? Message(ReadGroup(text, remarks)) : ReadMeter(text, remarks);
}

/// The line without the heading of a dump, such as "OFPST_FLOW reply (OF1.3) (xid=0x2): flags=[more]".
std::string_view AfterHeading(std::string_view line) {
  if (!StartsWith(line, "OFPST_") && !StartsWith(line, "NXST_")) return line;
  const size_t colon = line.find("):");
  std::string_view rest = colon == std::string_view::npos ? "" : Trim(line.substr(colon + 2));
  if (StartsWith(rest, "flags=")) TakeUntil(rest, ' ');
  return Trim(rest);
}

bool LooksLikeARule(const RuleLine& rule) {
  const std::string lower = Lower(rule.text);
  return lower.find('=') != std::string::npos &&
         (lower.find("action") != std::string::npos || lower.find("group") != std::string::npos ||
          lower.find("meter") != std::string::npos);
}

}  // namespace

FlowMod ParseFlow(std::string_view text) {
  Remarks unused;
  return ReadFlow(text, unused);
}

GroupMod ParseGroup(std::string_view text) {
  Remarks unused;
  return ReadGroup(text, unused);
}

MeterMod ParseMeter(std::string_view text) {
  Remarks unused;
  return ReadMeter(text, unused);
}

std::vector<RuleLine> ParseRules(std::string_view text, const Place& start, RuleKind kind) {
  std::vector<RuleLine> rules;
  for (Place place = start; !text.empty(); place.line += place.line > 0 ? 1 : 0) {
    const std::string_view whole = TakeUntil(text, '\n');
    const std::string_view line = AfterHeading(Trim(whole.substr(0, whole.find('#'))));
    if (line.empty()) continue;
    // dump-meters puts each band on a line of its own.
    if (StartsWith(line, "type=") && !rules.empty() && StartsWith(rules.back().text, "meter=") &&
        line.find("group_id") == std::string_view::npos) {
      rules.back().text.append(" ").append(line);
    } else {
      rules.push_back({std::string(line), place, {}});
    }
  }
  Findings errors;
  for (RuleLine& rule : rules) {
    try {
      rule.mod = ReadRule(rule.text, kind, rule.remarks);
    } catch (const std::invalid_argument& cause) {
      if (&rule == rules.data() && rules.size() > 1 &&
          std::none_of(rules.begin(), rules.end(), LooksLikeARule)) {
        throw InputError(rule.place, Excerpt(rule.text) +
                                         " is not a rule, and neither is any other line; a rule is written "
                                         "as in priority=10,ip,actions=output:2");
      }
      errors.AddError(rule.place.Say(cause.what()));
    }
  }
  errors.ThrowIfAny();
  return rules;
}

}  // namespace weft::of
