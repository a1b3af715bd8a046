#include "openflow/syntax/action-syntax.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "openflow/syntax/known-frame.h"
#include "settings/text/words.h"

namespace weft::of {
namespace {

constexpr Field kNoField = Field::Foreign;

struct Plain {
  Action::Type type;
  uint32_t most;  ///< of its argument; 0 if it has none
  Field header;   ///< a field of the header that it needs
};

const std::map<std::string, Plain>& PlainActions() {
  static const std::map<std::string, Plain> actions{
      {"copy_ttl_out", {Action::CopyTtlOut, 0, kNoField}},
      {"copy_ttl_in", {Action::CopyTtlIn, 0, kNoField}},
      {"set_mpls_ttl", {Action::SetMplsTtl, 255, Field::MplsLabel}},
      {"dec_mpls_ttl", {Action::DecrementMplsTtl, 0, Field::MplsLabel}},
      {"mod_nw_ttl", {Action::SetIpTtl, 255, Field::IpDscp}},
      {"set_nw_ttl", {Action::SetIpTtl, 255, Field::IpDscp}},
      {"dec_ttl", {Action::DecrementIpTtl, 0, Field::IpDscp}},
      {"push_vlan", {Action::PushVlan, 0xffff, kNoField}},
      {"pop_vlan", {Action::PopVlan, 0, Field::VlanVid}},
      {"strip_vlan", {Action::PopVlan, 0, Field::VlanVid}},
      {"push_mpls", {Action::PushMpls, 0xffff, kNoField}},
      {"pop_mpls", {Action::PopMpls, 0xffff, Field::MplsLabel}},
      {"push_pbb", {Action::PushPbb, 0xffff, kNoField}},
      {"pop_pbb", {Action::PopPbb, 0, kNoField}},
      {"set_queue", {Action::SetQueue, kAny, kNoField}},
      {"group", {Action::Group, kAny, kNoField}}};
  return actions;
}

/// Older actions that set one field.
const std::map<std::string, Field>& Setters() {
  static const std::map<std::string, Field> setters{
      {"mod_dl_src", Field::EthSrc},        {"mod_dl_dst", Field::EthDst},
      {"mod_nw_src", Field::Ipv4Src},       {"mod_nw_dst", Field::Ipv4Dst},
      {"mod_nw_ecn", Field::IpEcn},         {"mod_nw_tos", Field::IpDscp},
      {"mod_tp_src", Field::TcpSrc},        {"mod_tp_dst", Field::TcpDst},
      {"mod_vlan_vid", Field::VlanVid},     {"mod_vlan_pcp", Field::VlanPcp},
      {"set_vlan_vid", Field::VlanVid},     {"set_vlan_pcp", Field::VlanPcp},
      {"set_mpls_label", Field::MplsLabel}, {"set_mpls_tc", Field::MplsTc},
      {"set_tunnel", Field::TunnelId},      {"set_tunnel64", Field::TunnelId}};
  return setters;
}

/// In the order that they run.
const std::vector<std::pair<std::string, Instruction::Type>>& InstructionNames() {
  static const std::vector<std::pair<std::string, Instruction::Type>> names{
      {"meter", Instruction::Meter},
      {"", Instruction::ApplyActions},
      {"clear_actions", Instruction::ClearActions},
      {"write_actions", Instruction::WriteActions},
      {"write_metadata", Instruction::WriteMetadata},
      {"goto_table", Instruction::GotoTable}};
  return names;
}

[[noreturn]] void RefuseAction(const std::string& name) {
  if (IsOneOf(name, {"resubmit",
                     "learn",
                     "ct",
                     "ct_clear",
                     "nat",
                     "move",
                     "push",
                     "pop",
                     "note",
                     "exit",
                     "clone",
                     "conjunction",
                     "multipath",
                     "bundle",
                     "bundle_load",
                     "sample",
                     "fin_timeout",
                     "pop_queue",
                     "encap",
                     "decap",
                     "dec_nsh_ttl",
                     "delete_field",
                     "check_pkt_larger",
                     "output_reg",
                     "output_trunc"}))
    RefuseExtension(name);
  std::vector<std::string> known{"output",     "drop",      "normal", "flood",
                                 "controller", "set_field", "load",   "enqueue"};
  for (const auto& each : InstructionNames()) {
    if (each.first.empty()) continue;
    if (each.first == name) throw std::invalid_argument(name + " cannot be in a bucket or in write_actions");
    known.push_back(each.first);
  }
  for (const auto& each : PlainActions()) known.push_back(each.first);
  for (const auto& each : Setters()) known.push_back(each.first);
  RefuseText(name, "an action of OpenFlow 1.3" + Suggest(name, known));
}

/// Reads one list of actions.
class ActionReader {
 public:
  /// The actions of a bucket and of write_actions are a set: one of each kind, run in a fixed order.
  enum class Use { Apply, Write, Bucket };

  ActionReader(Use use, const Match& match, KnownFrame& frame, Remarks& remarks)
      : m_use(use), m_match(match), m_frame(frame), m_remarks(remarks) {}

  Actions Read(const std::vector<Word>& words) {
    const auto isDrop = [](const Word& word) { return word.key == "drop"; };
    const auto drops = static_cast<size_t>(std::count_if(words.begin(), words.end(), isDrop));
    if (drops > 0 && drops < words.size()) throw std::invalid_argument("drop must be the only action");
    for (const Word& word : words) {
      const size_t before = m_actions.size();
      if (isDrop(word)) {
        IgnoreValue(word, m_remarks);
      } else {
        ReadAction(word);
      }
      if (m_use != Use::Apply) DoubtReplaced(word, before);
    }
    return std::move(m_actions);
  }

 private:
  void ReadAction(const Word& word) {
    if (const auto plain = PlainActions().find(word.key); plain != PlainActions().end()) {
      ReadPlain(word, plain->second);
    } else if (const auto setter = Setters().find(word.key); setter != Setters().end()) {
      ReadSetter(word, setter->second);
    } else if (word.key == "set_field" || word.key == "load") {
      ReadSet(word);
    } else if (word.key == "controller") {
      Add(ToController(ControllerLength(word.value)));
    } else if (word.key == "output") {
      if (word.value.find_first_of("[=") != std::string_view::npos)
        RefuseExtension("output:" + std::string(word.value));
      const uint32_t port = ReadPort(word.value, m_remarks);
      Add(port == kController ? ToController() : OutputTo(port));
    } else if (word.key == "enqueue") {
      ReadEnqueue(word.value);
    } else if (FindPort(word.key)) {
      if (!word.value.empty())
        throw std::invalid_argument(Excerpt(word.key) + " is a port, and takes no value");
      Add(OutputTo(ReadPort(word.written.empty() ? word.key : word.written, m_remarks)));
    } else {
      RefuseAction(word.key);
    }
  }

  void ReadPlain(const Word& word, const Plain& plain) {
    if (plain.most == 0 && !word.value.empty()) throw std::invalid_argument(word.key + " takes no value");
    const Action::Type type = plain.type;
    if (type == Action::CopyTtlIn || type == Action::CopyTtlOut || type == Action::PushPbb ||
        type == Action::PopPbb)
      m_remarks.BeyondOpenVswitch(word.key);
    if (type == Action::PushVlan && m_frame.Tags() >= 2 && m_use != Use::Bucket)
      m_remarks.Tolerate("Open vSwitch allows at most two VLAN tags", "push the third in another table");
    if (m_use == Use::Apply) Expect(plain.header, word.key);
    Add({type, 0,
         plain.most == 0 ? 0
                         : static_cast<uint32_t>(ReadNumber(word.value, plain.most, word.key, m_remarks))});
  }

  void ReadSetter(const Word& word, Field field) {
    if (field == Field::TcpSrc || field == Field::TcpDst) {
      if (Find(m_match, Field::IpProto) == nullptr)
        throw std::invalid_argument(word.key +
                                    " needs tcp, udp or sctp in the match; in a group, use set_field");
      if (const Field own = FieldFor(field, m_match); FactsOf(own).bytes == 2) field = own;
      // Without a protocol that has ports, ovs-ofctl sends an action of OpenFlow 1.1.
      if (m_use == Use::Write) Expect(field, word.key);
    }
    const Term term = SetterTerm(word, field);
    const bool tag = field == Field::VlanVid || field == Field::VlanPcp;
    if (tag && StartsWith(word.key, "mod_")) {
      if (m_frame.Tags() == 0 || m_use == Use::Bucket) Add({Action::PushVlan, 0, 0x8100});
    } else if (m_use == Use::Apply) {
      if (tag && m_frame.Tags() == 0) {
        throw std::invalid_argument(
            fmt::format("{} needs a VLAN tag in the match; use mod{}, which adds a tag if the frame has none",
                        word.key, word.key.substr(3)));
      }
      Expect(field, word.key);
    } else if (tag && m_frame.Tags() == 0) {
      m_frame.Follow({Action::PushVlan});
    }
    Add({Action::SetField, 0, 0, term});
  }

  Term SetterTerm(const Word& word, Field field) {
    if (field == Field::IpDscp) return {field, Dscp(word.value, word.key)};
    if (field == Field::VlanVid)
      return {field, kVlanPresent | ReadNumber(word.value, 0xfff, word.key, m_remarks)};
    Term term = ReadTerm(field, word.value, m_remarks);
    const bool address = field == Field::Ipv4Src || field == Field::Ipv4Dst;
    const bool plain = address ? word.value == FormatValue(field, term.value)
                               : word.value.find('/') == std::string_view::npos;
    // After a MAC address, ovs-ofctl reads no further.
    if (!plain && FactsOf(field).bytes != 6)
      m_remarks.Tolerate(word.key + " takes a plain value", "write " + FormatValue(field, term.value));
    return term;
  }

  Wide Dscp(std::string_view text, std::string_view what) {
    const uint64_t tos = ReadNumber(text, 255, what, m_remarks);
    if (tos % 4 != 0) {
      m_remarks.Tolerate(fmt::format("{} cannot set the two lowest bits", what),
                         fmt::format("they are ignored; write {}, and set them with mod_nw_ecn", tos & ~3U));
    }
    return tos >> 2;
  }

  /// set_field:VALUE->FIELD, or load:NUMBER->FIELD[].
  void ReadSet(const Word& word) {
    const size_t arrow = word.value.find("->");
    if (arrow == std::string::npos)
      throw std::invalid_argument(word.key + " needs a value and a field, as in set_field:10.0.0.1->ip_dst");
    const std::string_view value = word.value.substr(0, arrow);
    const std::string_view name = word.value.substr(arrow + 2);
    const bool load = word.key == "load";
    const Subfield target = ReadSubfield(name, m_remarks);
    const FieldName::Form form = target.name.form;
    if (!target.whole || form == FieldName::VlanTag || form == FieldName::VlanId)
      RefuseExtension(fmt::format("{} to {}", word.key, name));
    const Field field = form == FieldName::Plain ? ParseField(name, m_match) : target.name.field;
    const std::string own(FactsOf(field).name);
    if (!load && !FindName(Lower(name)))
      m_remarks.Tolerate("set_field takes a field's short name", "write " + own);
    if (field != target.name.field && m_use != Use::Bucket) {
      m_remarks.Tolerate(
          fmt::format("in its syntax {} means {} here", Excerpt(name), FactsOf(target.name.field).name),
          "write " + own);
    }
    Term term;
    if (form == FieldName::Tos) {
      term = {field, Dscp(value, "nw_tos")};
    } else {
      term = load ? Term(field, ReadNumber(value, UINT64_MAX, "load", m_remarks))
                  : ReadTerm(field, value, m_remarks);
    }
    if (field == Field::VlanVid) MarkPresent(term, load);
    if (field == Field::ArpOp && term.value <= 0xffff) {
      if (term.value > 0xff && !load) m_remarks.Tolerate("arp_op is too large", "write a number up to 255");
      term.value = ArpOperation(term.value, m_remarks);
    }
    if (field == Field::EthType || field == Field::IpProto || field == Field::MplsBos ||
        field == Field::PbbIsid)
      m_remarks.BeyondOpenVswitch("setting " + own);
    if (m_use != Use::Bucket) Expect(field, "setting " + own);
    Add({Action::SetField, 0, 0, term});
  }

  /// No switch takes an id without kVlanPresent, and ovs-ofctl could not print the entry.
  void MarkPresent(Term& id, bool load) {
    const auto number = static_cast<uint64_t>(id.value);
    if (load && (number & kVlanPresent) != 0)
      m_remarks.Tolerate("load takes the VLAN id without the bit 0x1000",
                         fmt::format("write {}", number & 0xfff));
    if (!load && (number & kVlanPresent) == 0) {
      m_remarks.Doubt(
          fmt::format("Open vSwitch refuses this rule, because the VLAN id lacks the bit 0x1000; Weft adds "
                      "the bit; write set_field:{}->vlan_vid or mod_vlan_vid:{}",
                      number | kVlanPresent, number));
    }
    id.value |= kVlanPresent;
  }

  uint16_t ControllerLength(std::string_view arguments) {
    uint64_t length = kWholeFrame;
    for (const Word& word : SplitWords(arguments)) {
      if (word.key == "max_len") {
        ExpectLowerCase(word.written, m_remarks);
        length = ReadNumber(word.value, 0xffff, "max_len", m_remarks);
      } else if (word.value.empty() && IsDigit(word.key[0])) {
        length = ReadNumber(word.key, 0xffff, "controller", m_remarks);
        if (arguments.find_first_not_of("0123456789") != std::string_view::npos)
          m_remarks.Tolerate("the length is not a plain decimal number",
                             fmt::format("write controller:{}", length));
      } else if (!(word.written == "reason" && SameWord(word.value, "action")) &&
                 !(IsOneOf(word.written, {"id", "meter_id"}) && word.value == "0")) {
        if (IsOneOf(word.key, {"reason", "id", "meter_id", "userdata", "pause"}))
          RefuseExtension(fmt::format("controller({})", word.key));
        throw std::invalid_argument("controller takes only a length, as in controller:128");
      }
    }
    return static_cast<uint16_t>(length);
  }

  /// OpenFlow 1.3 has no such action, so it takes three.
  void ReadEnqueue(std::string_view text) {
    const size_t mark = text.find_first_of(":,q", text.rfind('"') + 1);
    if (mark == std::string_view::npos)
      throw std::invalid_argument("enqueue is written as enqueue:PORT:QUEUE");
    const uint32_t port = ReadPort(text.substr(0, mark), m_remarks);
    if (port >= kHighestPort && port != kInPort && port != kLocal && m_use != Use::Bucket)
      m_remarks.Tolerate("enqueue needs one physical port", "write set_queue and then output");
    Add({Action::SetQueue, 0,
         static_cast<uint32_t>(ReadNumber(text.substr(mark + 1), kAny, "a queue", m_remarks))});
    Add(OutputTo(port));
    if (m_use == Use::Apply) Add({Action::SetQueue});
  }

  void Expect(Field field, const std::string& action) {
    const std::string_view lacking = m_frame.Lacks(field);
    if (lacking.empty()) return;
    m_remarks.Tolerate(fmt::format("{} needs a header that the frame may not have", action),
                       fmt::format("such a frame is left as it is; put {} in the match", lacking));
  }

  void Add(const Action& action) {
    m_frame.Follow(action);
    m_actions.push_back(action);
  }

  /// Looks at the actions from `first` on, which `word` made.
  void DoubtReplaced(const Word& word, size_t first) {
    for (size_t i = first; i < m_actions.size(); ++i) {
      const Action& action = m_actions[i];
      const auto [earlier, fresh] = m_set.try_emplace({action.type, action.term.field}, action);
      if (!fresh &&
          (earlier->second.argument != action.argument || earlier->second.term.value != action.term.value)) {
        m_remarks.Doubt(
            fmt::format("{} replaces an earlier action, because {} holds only one of each kind; {}",
                        Excerpt(word.key), m_use == Use::Bucket ? "a bucket" : "write_actions",
                        action.type == Action::Output ? "use a group of type all, with a bucket for each port"
                                                      : "leave one of them out"));
      }
    }
    if (m_set.count({Action::Group, kNoField}) > 0 && m_set.count({Action::Output, kNoField}) > 0)
      m_remarks.Doubt(
          "in a bucket and in write_actions, a group takes the place of an output; leave one of them out");
  }

  Use m_use;
  const Match& m_match;
  KnownFrame& m_frame;
  Remarks& m_remarks;
  Actions m_actions;
  std::map<std::pair<Action::Type, Field>, Action> m_set;
};

Instruction ReadInstruction(Instruction::Type type, const Word& word, const Match& match, KnownFrame frame,
                            Remarks& remarks) {
  Instruction instruction{type};
  if (type == Instruction::GotoTable) {
    instruction.argument = static_cast<uint32_t>(ReadDecimal(word.value, 255, word.key, remarks));
  } else if (type == Instruction::Meter) {
    instruction.argument = static_cast<uint32_t>(ReadNumber(word.value, kHighestMeter, word.key, remarks));
  } else if (type == Instruction::WriteActions) {
    instruction.actions =
        ActionReader(ActionReader::Use::Write, match, frame, remarks).Read(SplitWords(word.value));
  } else if (type == Instruction::WriteMetadata) {
    const MaskedNumber number = ReadMaskedNumber(word.value, 8, word.key, remarks);
    instruction.metadata = number.value;
    instruction.metadataMask = number.mask;
  } else {
    IgnoreValue(word, remarks);
  }
  return instruction;
}

}  // namespace

Actions ParseActions(const std::vector<Word>& words, const Match& match) {
  Remarks unused;
  KnownFrame frame(match);
  return ActionReader(ActionReader::Use::Apply, match, frame, unused).Read(words);
}

Actions ReadBucketActions(const std::vector<Word>& words, Remarks& remarks) {
  const Match any;
  KnownFrame frame(any);
  return ActionReader(ActionReader::Use::Bucket, any, frame, remarks).Read(words);
}

Instructions ReadInstructions(std::string_view text, const Match& match, Remarks& remarks) {
  constexpr size_t kApplied = 1;
  const auto& names = InstructionNames();
  std::vector<std::vector<Word>> given(names.size());
  size_t previous = 0;
  for (const Word& word : SplitWords(text)) {
    size_t rank = kApplied;
    for (size_t i = 0; i < names.size(); ++i) rank = names[i].first == word.key ? i : rank;
    if (rank == kApplied && previous > kApplied)
      throw std::invalid_argument(
          Excerpt(word.key) +
          " is written after an instruction, but would run before that instruction; write it first");
    if (rank != kApplied && !given[rank].empty()) throw std::invalid_argument(word.key + " is given twice");
    if (rank < previous) {
      remarks.Tolerate(
          word.key + " is out of order",
          "the order is meter, actions, clear_actions, write_actions, write_metadata, goto_table");
    }
    given[previous = rank].push_back(word);
  }
  Instructions instructions;
  KnownFrame frame(match);
  bool others = false;
  for (size_t rank = 0; rank < names.size(); ++rank) {
    if (given[rank].empty()) continue;
    others |= rank != kApplied;
    Instruction instruction =
        rank == kApplied
            ? Apply(ActionReader(ActionReader::Use::Apply, match, frame, remarks).Read(given[rank]))[0]
            : ReadInstruction(names[rank].second, given[rank][0], match, frame, remarks);
    const bool hasActions = rank == kApplied || instruction.type == Instruction::WriteActions;
    if (!hasActions || !instruction.actions.empty()) instructions.push_back(std::move(instruction));
  }
  if (others && !given[kApplied].empty() && given[kApplied][0].key == "drop")
    remarks.Tolerate("drop must stand alone",
                     "drop is ignored; leave out either drop or the other instructions");
  return instructions;
}

Instructions ParseInstructions(std::string_view text, const Match& match) {
  Remarks unused;
  return ReadInstructions(text, match, unused);
}

}  // namespace weft::of
