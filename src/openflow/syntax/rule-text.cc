#include "openflow/syntax/rule-text.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "openflow/syntax/field-syntax.h"

namespace weft::of {
namespace {

using Texts = std::vector<std::string>;

std::string PortWord(uint32_t port) {
  static const std::map<uint32_t, const char*> kReserved{
      {kInPort - 1, "unset"},      {kInPort, "in_port"}, {kTable, "table"},
      {kNormal, "normal"},         {kFlood, "flood"},    {kAllPorts, "all"},
      {kController, "controller"}, {kLocal, "local"},    {kAny, "any"}};
  const auto found = kReserved.find(port);
  return found != kReserved.end() ? found->second : fmt::to_string(port);
}

/// With its mask, if some bits do not count.
std::string ValueWord(const Term& term) {
  if (term.field == Field::InPort) return PortWord(static_cast<uint32_t>(term.value));
  const bool masked = term.Significant() != FactsOf(term.field).AllBits();
  const auto text = [&](Wide value) {
    const std::string plain = FormatValue(term.field, value);
    const bool isAddress = plain.find_first_of(".:") != std::string::npos;
    const bool asBits = masked || term.field == Field::EthType || term.field == Field::VlanVid ||
                        term.field == Field::TunnelId || term.field == Field::Metadata ||
                        term.field == Field::TcpFlags;
    return asBits && !isAddress ? fmt::format("{:#x}", static_cast<uint64_t>(value)) : plain;
  };
  return masked ? text(term.value) + "/" + text(term.Significant()) : text(term.value);
}

std::string ActionWord(const Action& action) {
  static const std::map<Action::Type, const char*> kForms{
      {Action::CopyTtlOut, "copy_ttl_out"},    {Action::CopyTtlIn, "copy_ttl_in"},
      {Action::SetMplsTtl, "set_mpls_ttl:{}"}, {Action::DecrementMplsTtl, "dec_mpls_ttl"},
      {Action::PushVlan, "push_vlan:{:#x}"},   {Action::PopVlan, "pop_vlan"},
      {Action::PushMpls, "push_mpls:{:#x}"},   {Action::PopMpls, "pop_mpls:{:#x}"},
      {Action::SetQueue, "set_queue:{}"},      {Action::Group, "group:{}"},
      {Action::SetIpTtl, "mod_nw_ttl:{}"},     {Action::DecrementIpTtl, "dec_ttl"},
      {Action::PushPbb, "push_pbb:{:#x}"},     {Action::PopPbb, "pop_pbb"}};
  if (action.type == Action::SetField)
    return fmt::format("set_field:{}->{}", ValueWord(action.term), FactsOf(action.term.field).name);
  if (action.type != Action::Output)
    return fmt::format(fmt::runtime(kForms.at(action.type)), action.argument);
  if (action.argument == kController) return fmt::format("controller:{}", action.maxLength);
  return (action.argument < kHighestPort ? "output:" : "") + PortWord(action.argument);
}

std::string ActionList(const Actions& actions) {
  Texts words(actions.size());
  std::transform(actions.begin(), actions.end(), words.begin(), ActionWord);
  return fmt::to_string(fmt::join(words, ","));
}

/// Each with its place in the order that ovs-ofctl asks for.
std::pair<int, std::string> InstructionWord(const Instruction& instruction, uint8_t table) {
  switch (instruction.type) {
    case Instruction::Meter:
      return {0, fmt::format("meter:{}", instruction.argument)};
    case Instruction::ClearActions:
      return {3, "clear_actions"};
    case Instruction::WriteActions:
      return {4, fmt::format("write_actions({})", ActionList(instruction.actions))};
    case Instruction::WriteMetadata:
      return {5, fmt::format("write_metadata:{:#x}/{:#x}", instruction.metadata, instruction.metadataMask)};
    case Instruction::GotoTable:
      // Only the firewall's table leads back, and Open vSwitch has another word for that.
      if (instruction.argument <= table) return {2, fmt::format("resubmit(,{})", instruction.argument)};
      return {6, fmt::format("goto_table:{}", instruction.argument)};
    default:
      return {1, ActionList(instruction.actions)};
  }
}

std::string InstructionList(const FlowMod& mod) {
  std::map<int, std::string> ordered;
  for (const Instruction& instruction : mod.instructions)
    ordered.insert(InstructionWord(instruction, mod.table));
  Texts words;
  for (const auto& [place, word] : ordered) {
    if (!word.empty()) words.push_back(word);
  }
  return words.empty() ? "drop" : fmt::to_string(fmt::join(words, ","));
}

}  // namespace

std::string FormatFlow(const FlowMod& mod) {
  constexpr std::array<std::pair<uint16_t, const char*>, 5> kFlagWords{
      {{FlowMod::kSendRemoved, "send_flow_rem"},
       {FlowMod::kCheckOverlap, "check_overlap"},
       {FlowMod::kResetCounts, "reset_counts"},
       {FlowMod::kNoPacketCounts, "no_packet_counts"},
       {FlowMod::kNoByteCounts, "no_byte_counts"}}};
  Texts words{fmt::format("table={},priority={}", mod.table, mod.priority)};
  if (mod.cookie != 0) words.push_back(fmt::format("cookie={:#x}", mod.cookie));
  if (mod.idleTimeout != 0) words.push_back(fmt::format("idle_timeout={}", mod.idleTimeout));
  if (mod.hardTimeout != 0) words.push_back(fmt::format("hard_timeout={}", mod.hardTimeout));
  for (const auto& [flag, word] : kFlagWords) {
    if ((mod.flags & flag) != 0) words.emplace_back(word);
  }
  // In the order of their numbers, each field comes after those that it needs.
  Match match = mod.match;
  std::sort(match.begin(), match.end(), [](const Term& a, const Term& b) { return a.field < b.field; });
  for (const Term& term : match)
    words.push_back(fmt::format("{}={}", FactsOf(term.field).name, ValueWord(term)));
  return fmt::format("{},actions={}", fmt::join(words, ","), InstructionList(mod));
}

}  // namespace weft::of
