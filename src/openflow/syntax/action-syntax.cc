#include "openflow/syntax/action-syntax.h"

#include <algorithm>
#include <map>

#include "settings/error.h"

namespace weft::of {
namespace {

struct Plain {
  Action::Type type;
  uint32_t most;  ///< of its argument; 0 if it has none
};

const std::map<std::string, Plain>& PlainActions() {
  static const std::map<std::string, Plain> actions{
      {"copy_ttl_out", {Action::CopyTtlOut, 0}},   {"copy_ttl_in", {Action::CopyTtlIn, 0}},
      {"set_mpls_ttl", {Action::SetMplsTtl, 255}}, {"dec_mpls_ttl", {Action::DecrementMplsTtl, 0}},
      {"mod_nw_ttl", {Action::SetIpTtl, 255}},     {"set_nw_ttl", {Action::SetIpTtl, 255}},
      {"dec_ttl", {Action::DecrementIpTtl, 0}},    {"push_vlan", {Action::PushVlan, 0xffff}},
      {"pop_vlan", {Action::PopVlan, 0}},          {"strip_vlan", {Action::PopVlan, 0}},
      {"push_mpls", {Action::PushMpls, 0xffff}},   {"pop_mpls", {Action::PopMpls, 0xffff}},
      {"push_pbb", {Action::PushPbb, 0xffff}},     {"pop_pbb", {Action::PopPbb, 0}},
      {"set_queue", {Action::SetQueue, kAny}},     {"group", {Action::Group, kAny}}};
  return actions;
}

/// Older actions that set one field, and its name.
const std::map<std::string, std::string>& Setters() {
  static const std::map<std::string, std::string> setters{
      {"mod_dl_src", "eth_src"},        {"mod_dl_dst", "eth_dst"},    {"mod_nw_src", "ip_src"},
      {"mod_nw_dst", "ip_dst"},         {"mod_nw_ecn", "ip_ecn"},     {"mod_tp_src", "tp_src"},
      {"mod_tp_dst", "tp_dst"},         {"mod_vlan_vid", "vlan_vid"}, {"mod_vlan_pcp", "vlan_pcp"},
      {"set_mpls_label", "mpls_label"}, {"set_mpls_tc", "mpls_tc"},   {"set_tunnel", "tun_id"},
      {"set_tunnel64", "tun_id"}};
  return setters;
}

[[noreturn]] void RefuseAction(const std::string& name) {
  std::vector<std::string> known{"output",         "drop",          "normal",       "flood", "controller",
                                 "set_field",      "load",          "enqueue",      "meter", "goto_table",
                                 "write_metadata", "write_actions", "clear_actions"};
  for (const auto& each : PlainActions()) known.push_back(each.first);
  for (const auto& each : Setters()) known.push_back(each.first);
  throw std::invalid_argument(Quoted(name) + " is not an action of OpenFlow 1.3 here" + Suggest(name, known));
}

Action ParseController(std::string_view arguments) {
  const std::vector<Word> words = SplitWords(arguments);
  if (words.empty()) return ToController();
  if (words.size() > 1 || (!words[0].value.empty() && words[0].key != "max_len"))
    throw std::invalid_argument("controller takes only a length, as in controller:128");
  return ToController(static_cast<uint16_t>(
      ParseNumber(words[0].value.empty() ? words[0].key : words[0].value, 0xffff, "controller")));
}

/// set_field:VALUE->FIELD, or load:NUMBER->FIELD[].
Action ParseSet(const Word& word, const Match& match) {
  const size_t arrow = word.value.find("->");
  if (arrow == std::string::npos)
    throw std::invalid_argument(word.key + " is written as in set_field:10.0.0.1->ip_dst");
  const std::string_view value = word.value.substr(0, arrow);
  const std::string_view name = word.value.substr(arrow + 2);
  if (name == "nw_tos") return Set(Field::IpDscp, ParseNumber(value, 255, name) >> 2);
  const Field field = ParseField(name, match);
  if (word.key == "load") return Set(field, ParseNumber(value, ~uint64_t{0}, "load"));
  return {Action::SetField, 0, 0, ParseTerm(field, value)};
}

void AddSetter(Actions& actions, const Word& word, const Match& match) {
  const std::string& name = Setters().at(word.key);
  const Field field = ParseField(name, match);
  if (name.substr(0, 2) == "tp" && Find(match, Field::IpProto) == nullptr)
    throw std::invalid_argument(word.key + " needs tcp, udp or sctp in the match");
  Term term = ParseTerm(field, word.value);
  if (field == Field::VlanVid) term.value = kVlanPresent | ParseNumber(word.value, 0xfff, word.key);
  if (field == Field::VlanVid || field == Field::VlanPcp) {
    // These two add a tag unless the entry is sure that there is one.
    const Term* matched = Find(match, Field::VlanVid);
    int tags = matched != nullptr && matched->value != 0 ? 1 : 0;
    for (const Action& action : actions) {
      if (action.type == Action::PushVlan) ++tags;
      if (action.type == Action::PopVlan && tags > 0) --tags;
    }
    if (tags == 0) actions.push_back({Action::PushVlan, 0, 0x8100});
  }
  actions.push_back({Action::SetField, 0, 0, term});
}

void AddAction(Actions& actions, const Word& word, const Match& match) {
  const auto number = [&](std::string_view text, uint32_t most) {
    return static_cast<uint32_t>(ParseNumber(text, most, word.key));
  };
  if (const auto plain = PlainActions().find(word.key); plain != PlainActions().end()) {
    const auto [type, most] = plain->second;
    if (most == 0 && !word.value.empty()) throw std::invalid_argument(word.key + " takes no value");
    actions.push_back({type, 0, most == 0 ? 0 : number(word.value, most)});
  } else if (Setters().count(word.key) > 0) {
    AddSetter(actions, word, match);
  } else if (word.key == "mod_nw_tos") {
    actions.push_back(Set(Field::IpDscp, number(word.value, 255) >> 2));
  } else if (word.key == "set_field" || word.key == "load") {
    actions.push_back(ParseSet(word, match));
  } else if (word.key == "controller") {
    actions.push_back(ParseController(word.value));
  } else if (word.key == "output") {
    const uint32_t port = ParsePort(word.value);
    actions.push_back(port == kController ? ToController() : OutputTo(port));
  } else if (word.key == "enqueue") {
    const size_t mark =
        std::min(word.value.find_first_of(":,q", word.value.rfind('"') + 1), word.value.size());
    actions.push_back(
        {Action::SetQueue, 0, number(word.value.substr(std::min(mark + 1, word.value.size())), kAny)});
    actions.insert(actions.end(), {OutputTo(ParsePort(word.value.substr(0, mark))), {Action::SetQueue}});
  } else if (const std::optional<uint32_t> port = FindPort(word.key); port && word.value.empty()) {
    actions.push_back(OutputTo(*port));
  } else {
    RefuseAction(word.key);
  }
}

std::optional<Instruction> FindInstruction(const Word& word, const Match& match) {
  const auto number = [&](uint32_t most) {
    return static_cast<uint32_t>(ParseNumber(word.value, most, word.key));
  };
  if (word.key == "goto_table") return Instruction{Instruction::GotoTable, number(255)};
  if (word.key == "meter") return Instruction{Instruction::Meter, number(kAny)};
  if (word.key == "clear_actions") return Instruction{Instruction::ClearActions};
  if (word.key == "write_actions")
    return Instruction{Instruction::WriteActions, 0, ParseActions(SplitWords(word.value), match)};
  if (word.key != "write_metadata") return std::nullopt;
  const Term term = ParseTerm(Field::Metadata, word.value);
  return Instruction{
      Instruction::WriteMetadata, 0, {}, static_cast<uint64_t>(term.value), static_cast<uint64_t>(term.mask)};
}

}  // namespace

Actions ParseActions(const std::vector<Word>& words, const Match& match) {
  Actions actions;
  for (const Word& word : words) {
    if (word.key == "drop" && words.size() > 1) throw std::invalid_argument("drop must be the only action");
    if (word.key != "drop") AddAction(actions, word, match);
  }
  return actions;
}

Instructions ParseInstructions(std::string_view text, const Match& match) {
  Instructions instructions;
  std::vector<Word> applied;
  for (const Word& word : SplitWords(text)) {
    if (std::optional<Instruction> instruction = FindInstruction(word, match)) {
      instructions.push_back(std::move(*instruction));
    } else if (!instructions.empty() && instructions.back().type != Instruction::Meter) {
      throw std::invalid_argument(Quoted(word.key) +
                                  " would run before the instruction that it follows; write it first");
    } else {
      applied.push_back(word);
    }
  }
  Actions actions = ParseActions(applied, match);
  const bool metered = !instructions.empty() && instructions[0].type == Instruction::Meter;
  if (!actions.empty())
    instructions.insert(instructions.begin() + (metered ? 1 : 0),
                        {Instruction::ApplyActions, 0, std::move(actions)});
  return instructions;
}

}  // namespace weft::of
