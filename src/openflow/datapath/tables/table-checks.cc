// What a switch refuses in actions, instructions and groups.

#include <fmt/format.h>

#include "openflow/datapath/tables/tables.h"

namespace weft::of {
namespace {

using E = ErrorCode;

/// So that an entry or a group still fits in a reply, with the longest match.
constexpr size_t kMostActions = 2000;

void CheckSet(const Term& term) {
  const FieldFacts& facts = FactsOf(term.field);
  const auto require = [&](bool holds, ErrorCode error, std::string_view cause) {
    if (!holds) throw Refusal(error, fmt::format("{} {}", facts.name, cause));
  };
  require(!term.IsMisshapen(), E::BadSetLength, "has the wrong length");
  require(facts.settable, E::BadSetType, "cannot be set");
  require(!term.masked, E::BadSetArgument, "cannot be set through a mask");
  require(term.value <= facts.AllBits(), E::BadSetArgument, "is set to a value that is too large");
}

}  // namespace

void Tables::CheckAction(const Action& action, bool inPacketOut) const {
  const uint32_t value = action.argument;
  switch (action.type) {
    case Action::Output:
      Require(value != kTable || inPacketOut || !m_strict, E::BadOutPort,
              "only a packet-out can send a frame to the port TABLE");
      if ((value >= 1 && value <= m_ports) || (value >= kInPort && value <= kLocal)) return;
      if (!m_strict && value < kHighestPort && IsOpenVSwitchPort(value)) return;
      throw Refusal(E::BadOutPort, fmt::format("there is no port {}; the switch has {}", value, m_ports));
    case Action::Group:
      if (m_groups.count(value) > 0) return;
      throw Refusal(E::BadOutGroup, fmt::format("there is no group {} yet", value));
    case Action::PushVlan:
      return Require(value == 0x8100 || value == 0x88a8, E::BadArgument,
                     "the EtherType of push_vlan must be 0x8100 or 0x88a8");
    case Action::PushMpls:
      return Require(value == 0x8847 || value == 0x8848, E::BadArgument,
                     "the EtherType of push_mpls must be 0x8847 or 0x8848");
    case Action::PushPbb:
      return Require(value == 0x88e7, E::BadArgument, "the EtherType of push_pbb must be 0x88e7");
    case Action::SetField:
      return CheckSet(action.term);
    default:
      Require(action.type != Action::Experimenter, E::BadActionExperimenter, "the experimenter is unknown");
      Require(IsStandard(action.type), E::BadActionType, "the action's type is unknown");
  }
}

void Tables::CheckActions(const Actions& actions, bool inPacketOut) const {
  for (const Action& action : actions) CheckAction(action, inPacketOut);
}

void Tables::CheckInstructions(const FlowMod& mod) const {
  unsigned seen = 0;
  size_t actions = 0;
  for (const Instruction& instruction : mod.instructions) {
    const Instruction::Type type = instruction.type;
    Require(type != Instruction::Experimenter, E::BadInstructionExperimenter, "the experimenter is unknown");
    Require(type >= Instruction::GotoTable && type <= Instruction::Meter, E::UnknownInstruction,
            "the instruction's type is unknown");
    Require((std::exchange(seen, seen | 1U << type) & 1U << type) == 0, E::UnsupportedInstruction,
            "an instruction is given twice");
    CheckActions(instruction.actions, false);
    actions += instruction.actions.size();
    const uint32_t value = instruction.argument;
    if (type == Instruction::GotoTable) {
      Require(value < kFilterTable, E::BadGotoTable, "the last table is 253");
      Require(value > mod.table || mod.table == kFilterTable, E::BadGotoTable,
              "goto_table would loop; it must name a later table");
    }
    Require(type != Instruction::Meter || value <= kHighestMeter, E::InvalidMeter,
            "an entry cannot use a reserved meter");
    if (type == Instruction::Meter && m_meters.count(value) == 0)
      throw Refusal(E::UnknownMeter, fmt::format("there is no meter {} yet", value));
  }
  Require(actions <= kMostActions, E::TooManyActions, "an entry has at most 2,000 actions");
}

/// The most groups in a row from this one on. Throws if they lead back to `start`.
size_t Tables::ChainLength(const GroupDescription& group, uint32_t start, size_t depth,
                           std::map<uint32_t, size_t>& known) const {
  size_t longest = 0;
  const auto follow = [&](uint32_t id) {
    Require(id != start, E::GroupLoop, "the groups would loop");
    const auto next = m_groups.find(id);
    if (next == m_groups.end()) return;
    if (known.count(id) == 0) {
      const size_t length =
          depth < kLongestChain ? ChainLength(next->second.description, start, depth + 1, known) : 1;
      known[id] = length;
    }
    longest = std::max(longest, known[id]);
  };
  for (const Bucket& bucket : group.buckets) {
    if (m_strict && bucket.watchGroup != kAny && bucket.watchGroup != 0) follow(bucket.watchGroup);
    for (const Action& action : bucket.actions) {
      if (action.type == Action::Group) follow(action.argument);
    }
  }
  return longest + 1;
}

void Tables::CheckWatches(const GroupDescription& group, const Bucket& bucket) const {
  const bool watchesGroup = m_strict ? WatchesGroup(group, bucket) : bucket.watchGroup != kAny;
  Require(bucket.watchPort == kAny || bucket.watchPort - 1 < m_ports ||
              (!m_strict && IsOpenVSwitchPort(bucket.watchPort)),
          E::BadWatch, "the watched port does not exist");
  Require(!m_strict || !watchesGroup || m_groups.count(bucket.watchGroup) > 0, E::BadWatch,
          "the watched group does not exist");
  Require(group.type != GroupDescription::FastFailover || bucket.watchPort != kAny || watchesGroup,
          E::BadWatch, "a bucket of a fast-failover group must watch a port or a group");
}

void Tables::CheckGroup(const GroupDescription& group) const {
  Require(group.type <= GroupDescription::FastFailover, E::BadGroupType, "the group's type is unknown");
  Require(group.type != GroupDescription::Indirect || group.buckets.size() == 1, E::InvalidGroup,
          "an indirect group must have exactly one bucket");
  std::map<uint32_t, size_t> known;
  Require(ChainLength(group, group.id, 1, known) <= kLongestChain, E::GroupLoop,
          "at most 32 groups can be chained");
  size_t parts = 0;
  for (const Bucket& bucket : group.buckets) {
    parts += 1 + bucket.actions.size();
    for (const Action& action : bucket.actions) {
      if (m_strict || action.type != Action::Group) CheckAction(action, false);
    }
    CheckWatches(group, bucket);
  }
  Require(parts <= kMostActions, E::OutOfBuckets, "a group has at most 2,000 buckets and actions");
}

}  // namespace weft::of
