#include "openflow/v10/actions.h"

#include <optional>

#include "openflow/v10/match.h"

namespace weft::of::v10 {
namespace {

constexpr uint16_t kOutputAction = 0, kStripVlanAction = 3, kEnqueueAction = 11, kVendorAction = 0xffff;

/// An action that sets one field.
struct Setter {
  uint16_t type;
  Field field;
  size_t bytes;
};

/// The first of a type is the one that is read.
constexpr std::array<Setter, 13> kSetters{{{1, Field::VlanVid, 2},
                                           {2, Field::VlanPcp, 1},
                                           {4, Field::EthSrc, 6},
                                           {5, Field::EthDst, 6},
                                           {6, Field::Ipv4Src, 4},
                                           {7, Field::Ipv4Dst, 4},
                                           {8, Field::IpDscp, 1},
                                           {9, Field::TcpSrc, 2},
                                           {9, Field::UdpSrc, 2},
                                           {9, Field::SctpSrc, 2},
                                           {10, Field::TcpDst, 2},
                                           {10, Field::UdpDst, 2},
                                           {10, Field::SctpDst, 2}}};

bool IsVlanField(Field field) { return field == Field::VlanVid || field == Field::VlanPcp; }
bool IsTransportPort(Field field) { return field >= Field::TcpSrc && field <= Field::SctpDst; }
bool CanEnqueueOn(uint32_t port) { return port < kHighestPort || port == kInPort || port == kLocal; }

Action ReadSetter(WireIo& in, uint16_t type, const Match& match) {
  Require(type != kVendorAction, ErrorCode::BadActionExperimenter, "an action's vendor is unknown");
  const auto* setter =
      std::find_if(kSetters.begin(), kSetters.end(), [&](const Setter& each) { return each.type == type; });
  Require(setter != kSetters.end(), ErrorCode::BadActionType, "an action's type is unknown");
  Field field = setter->field;
  uint64_t value = Get(in, setter->bytes);
  if (field == Field::VlanVid) {
    Require(value < kVlanPresent, ErrorCode::BadArgument, "a VLAN id has 12 bits");
    value |= kVlanPresent;
  }
  if (field == Field::IpDscp) {
    Require(value % 4 == 0, ErrorCode::BadArgument, "the two low bits of the type of service cannot be set");
    value >>= 2;
  }
  // The action sets any kind of port. The field is only what a dump in 1.3 shows.
  if (const Field source = SourcePortUnder(match); IsTransportPort(field) && IsTransportPort(source))
    field = static_cast<Field>(static_cast<int>(source) + (field == Field::TcpDst ? 1 : 0));
  Action action = Set(field, value);
  if (IsVlanField(field) || IsTransportPort(field)) action.argument = Action::kLoosely;
  return action;
}

void ReadAction(WireIo& in, uint16_t type, const Match& match, Actions& actions) {
  if (type == kOutputAction) {
    actions.push_back(OutputTo(WidePort(Get(in, 2))));
    in(actions.back().maxLength);
  } else if (type == kEnqueueAction) {
    const uint32_t port = WidePort(Get(in, 2));
    in.Pad(6);
    actions.push_back({Action::SetQueue, 0, static_cast<uint32_t>(Get(in, 4))});
    actions.push_back(OutputTo(port));
    Require(CanEnqueueOn(port), ErrorCode::BadOutPort, "that port has no queues");
  } else {
    actions.push_back(type == kStripVlanAction ? Action{Action::PopVlan} : ReadSetter(in, type, match));
  }
}

template <class Body>
void WriteAction(WireIo& out, uint16_t type, Body body) {
  const size_t start = out.Position();
  out(type);
  out.Block(start, ErrorCode::BadActionLength, [&] {
    body();
    out.Align(start);
  });
}

void WriteSetter(WireIo& out, const Term& term) {
  const auto* setter = std::find_if(kSetters.begin(), kSetters.end(),
                                    [&](const Setter& each) { return each.field == term.field; });
  if (setter == kSetters.end()) throw Inexpressible("set_field on " + std::string(FactsOf(term.field).name));
  Wide value = term.value;
  if (term.field == Field::VlanVid) value %= kVlanPresent;
  if (term.field == Field::IpDscp) value <<= 2;
  WriteAction(out, setter->type, [&] { out.Number(value, setter->bytes); });
}

void WriteEnqueue(WireIo& out, uint32_t port, uint32_t queue) {
  if (!CanEnqueueOn(port)) throw Inexpressible("a queue on a reserved port");
  WriteAction(out, kEnqueueAction, [&] {
    Put(out, NarrowPort(port));
    out.Pad(6);
    out(queue);
  });
}

/// Whether the first only makes the tag that the second fills in. In 1.0 the second does both.
bool MakesTagFor(const Action& first, const Action& second) {
  return first.type == Action::PushVlan && first.argument == 0x8100 && second.type == Action::SetField &&
         IsVlanField(second.term.field);
}

void WriteList(WireIo& out, const Actions& actions) {
  std::optional<uint32_t> queue;
  for (size_t i = 0; i < actions.size(); ++i) {
    const Action& action = actions[i];
    if (action.type == Action::SetQueue) {
      // ReadActions goes back to queue 0 in this way.
      const bool endsEnqueue = queue && action.argument == 0 && actions[i - 1].type == Action::Output;
      queue = endsEnqueue ? std::nullopt : std::optional(action.argument);
    } else if (action.type == Action::Output && queue) {
      WriteEnqueue(out, action.argument, *queue);
    } else if (action.type == Action::Output) {
      WriteAction(out, kOutputAction, [&] { Put(out, NarrowPort(action.argument), action.maxLength); });
    } else if (action.type == Action::SetField) {
      WriteSetter(out, action.term);
    } else if (action.type == Action::PopVlan) {
      WriteAction(out, kStripVlanAction, [] {});
    } else if (i + 1 == actions.size() || !MakesTagFor(action, actions[i + 1])) {
      throw Inexpressible(action.type == Action::Group ? "a group" : "an action of a later version");
    }
  }
}

}  // namespace

Actions ReadActions(WireIo& in, const Match& match) {
  Actions actions;
  while (in.Left() > 0) {
    const size_t start = in.Position();
    const auto type = static_cast<uint16_t>(Get(in, 2));
    in.Block(start, ErrorCode::BadActionLength, [&] {
      ReadAction(in, type, match, actions);
      in.Align(start);
    });
    // The queue is for that one output.
    if (type == kEnqueueAction && in.Left() > 0) actions.push_back({Action::SetQueue});
  }
  return actions;
}

void WriteActions(WireIo& out, const Instructions& instructions) {
  for (const Instruction& instruction : instructions) {
    if (instruction.type != Instruction::ApplyActions)
      throw Inexpressible("an instruction other than apply_actions");
    WriteList(out, instruction.actions);
  }
}

}  // namespace weft::of::v10
