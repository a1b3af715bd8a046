#include "openflow/wire/layouts.h"

namespace weft::of {
namespace {

constexpr uint16_t kBasicClass = 0x8000;
constexpr uint16_t kExperimenterClass = 0xffff;
constexpr uint32_t kOnf = 0x4f4e4600;
constexpr uint8_t kOnfTcpFlags = 42;

/// Finds which field comes next, and leaves it unread.
void Identify(WireIo ahead, Term& term) {
  uint16_t oxmClass = 0;
  uint8_t code = 0;
  uint8_t length = 0;
  uint32_t experimenter = 0;
  ahead(oxmClass, code, length);
  if (oxmClass == kExperimenterClass && length >= 4) ahead(experimenter);
  term.masked = code % 2 == 1;
  if (oxmClass == kBasicClass && code / 2 < static_cast<int>(Field::TcpFlags))
    term.field = static_cast<Field>(code / 2);
  if (experimenter == kOnf && code / 2 == kOnfTcpFlags) term.field = Field::TcpFlags;
  if (length != (experimenter != 0 ? 4 : 0) + FactsOf(term.field).bytes * (term.masked ? 2 : 1))
    term.field = Field::Foreign;
}

/// A type, a length, and a body.
template <class Type, class Body>
void Tagged(WireIo& io, Type& type, ErrorCode blame, Body body) {
  const size_t start = io.Position();
  io(type);
  io.Block(start, blame, body);
}

void LayoutArgument(WireIo& io, Action& action) {
  switch (action.type) {
    case Action::Output:
      io(action.argument, action.maxLength);
      return io.Pad(6);
    case Action::SetQueue:
    case Action::Group:
      return io(action.argument);
    case Action::PushVlan:
    case Action::PushMpls:
    case Action::PopMpls:
    case Action::PushPbb:
      return io.Number(action.argument, 2);
    case Action::SetMplsTtl:
    case Action::SetIpTtl:
      return io.Number(action.argument, 1);
    case Action::SetField:
      return io(action.term);
    case Action::CopyTtlOut:
    case Action::CopyTtlIn:
    case Action::DecrementMplsTtl:
    case Action::DecrementIpTtl:
    case Action::PopVlan:
    case Action::PopPbb:
      return;
    default:
      return io.Rest(action.term.foreign);
  }
}

}  // namespace

void Layout(WireIo& io, Term& term) {
  if (io.Reading()) Identify(io, term);
  if (term.field == Field::Foreign) return io.Raw(term.foreign, io.Reading() ? 4U + io.Next(4)[3] : 0);
  const FieldFacts& facts = FactsOf(term.field);
  const bool basic = term.field != Field::TcpFlags;
  uint16_t oxmClass = basic ? kBasicClass : kExperimenterClass;
  auto code =
      static_cast<uint8_t>(2 * (basic ? static_cast<int>(term.field) : kOnfTcpFlags) + (term.masked ? 1 : 0));
  auto length = static_cast<uint8_t>((basic ? 0 : 4) + facts.bytes * (term.masked ? 2 : 1));
  uint32_t experimenter = kOnf;
  io(oxmClass, code, length);
  if (!basic) io(experimenter);
  io.Number(term.value, facts.bytes);
  if (io.Reading()) term.mask = facts.AllBits();
  if (term.masked) io.Number(term.mask, facts.bytes);
}

void Layout(WireIo& io, Match& match) {
  const size_t start = io.Position();
  uint16_t type = 1;
  io(type);
  Require(type == 1, ErrorCode::BadMatchType, "the match is not of the extensible type");
  io.Block(start, ErrorCode::BadMatchLength, [&] { io.List(match); });
  io.Align(start);
}

void Layout(WireIo& io, Action& action) {
  const size_t start = io.Position();
  Tagged(io, action.type, ErrorCode::BadActionLength, [&] {
    LayoutArgument(io, action);
    io.Align(start);
  });
}

void Layout(WireIo& io, Instruction& instruction) {
  Tagged(io, instruction.type, ErrorCode::BadInstructionLength, [&] {
    switch (instruction.type) {
      case Instruction::GotoTable:
        io.Number(instruction.argument, 1);
        return io.Pad(3);
      case Instruction::WriteMetadata:
        io.Pad(4);
        return io(instruction.metadata, instruction.metadataMask);
      case Instruction::WriteActions:
      case Instruction::ApplyActions:
        io.Pad(4);
        return io.List(instruction.actions);
      case Instruction::ClearActions:
        return io.Pad(4);
      case Instruction::Meter:
        return io(instruction.argument);
      default:
        return io.Rest(instruction.foreign);
    }
  });
}

void Layout(WireIo& io, Bucket& bucket) {
  io.Block(io.Position(), ErrorCode::BadLength, [&] {
    io(bucket.weight, bucket.watchPort, bucket.watchGroup);
    io.Pad(4);
    io.List(bucket.actions);
  });
}

void Layout(WireIo& io, Band& band) {
  Tagged(io, band.type, ErrorCode::BadLength, [&] {
    io(band.rate, band.burst);
    if (band.type == Band::Drop) return io.Pad(4);
    if (band.type != Band::RemarkDscp) return io.Rest(band.foreign);
    io(band.precedence);
    io.Pad(3);
  });
}

void Layout(WireIo& io, Element& element) {
  const size_t start = io.Position();
  Tagged(io, element.type, ErrorCode::BadLength, [&] { io.Rest(element.body); });
  io.Align(start);
}

void Layout(WireIo& io, PortDescription& port) {
  io(port.port);
  io.Pad(4);
  io(port.address);
  io.Pad(2);
  io.Text(port.name, 16);
  io(port.config, port.state, port.current, port.advertised, port.supported, port.peer, port.kbps,
     port.mostKbps);
}

}  // namespace weft::of
