#include "openflow/v10/decoder.h"

#include "openflow/v10/actions.h"
#include "openflow/v10/match.h"
#include "openflow/wire/codec.h"

namespace weft::of::v10 {
namespace {

FlowMod ReadFlowMod(WireIo& in) {
  constexpr uint16_t kEmergency = 4;
  FlowMod mod;
  FixedMatch match = ReadMatch(in);
  uint16_t command = 0;
  in(mod.cookie, command, mod.idleTimeout, mod.hardTimeout, mod.priority, mod.buffer);
  mod.outPort = WidePort(Get(in, 2));
  in(mod.flags);
  if (Actions actions = ReadActions(in, match.terms); !actions.empty())
    mod.instructions = Apply(std::move(actions));
  Require(command <= FlowMod::DeleteStrict, ErrorCode::BadFlowCommand, "a flow_mod's command is unknown");
  // Open vSwitch gives this error too.
  Require((mod.flags & kEmergency) == 0, ErrorCode::TableFull, "there is no table of emergency entries");
  Require(mod.flags < kEmergency, ErrorCode::BadFlowFlags, "a flow_mod's flag is unknown");
  mod.command = static_cast<FlowMod::Command>(command);
  mod.match = std::move(match.terms);
  // Section 3.4: an entry with no wildcards has the highest priority.
  if (match.exact) mod.priority = 0xffff;
  // Section 4.6: an entry that replaces another starts to count afresh.
  if (mod.command == FlowMod::Add) mod.flags |= FlowMod::kResetCounts;
  if (mod.command >= FlowMod::Delete) mod.table = kAllTables;
  mod.asIn10 = true;
  return mod;
}

PacketOut ReadPacketOut(WireIo& in) {
  PacketOut out;
  in(out.buffer);
  out.inPort = WidePort(Get(in, 2));
  in.Block(in.Position() + 2, ErrorCode::BadLength, [&] { out.actions = ReadActions(in, {}); });
  in.Rest(out.data);
  return out;
}

PortMod ReadPortMod(WireIo& in) {
  PortMod mod;
  mod.port = WidePort(Get(in, 2));
  in(mod.address, mod.config, mod.mask);
  in.Pad(8);  // a link's rate is fixed, so what the port should advertise does not matter
  return mod;
}

/// The parts have the numbers of 1.3's. Open vSwitch added the descriptions of ports.
MultipartRequest ReadStatisticsRequest(WireIo& in) {
  MultipartRequest request;
  in(request.part, request.flags);
  switch (request.part) {
    case Part::Description:
    case Part::Tables:
    case Part::PortDescriptions:
      break;
    case Part::Flows:
    case Part::Aggregate:
      request.filter.match = ReadMatch(in).terms;
      in(request.filter.table);
      in.Pad(1);
      request.filter.outPort = WidePort(Get(in, 2));
      break;
    case Part::Ports:
      request.id = WidePort(Get(in, 2));
      in.Pad(6);
      break;
    case Part::Queues:
      request.id = WidePort(Get(in, 2));
      if (request.id == kAllPorts) request.id = kAny;
      in.Pad(2);
      in(request.queue);
      break;
    default:
      Require(request.part == Part::Experimenter, ErrorCode::BadMultipart, "the statistics are unknown");
      in.Rest(request.foreign);
  }
  return request;
}

Experimenter ReadVendor(WireIo& in) {
  Experimenter vendor;
  in(vendor.experimenter);
  if (in.Left() >= sizeof vendor.type) in(vendor.type);
  in.Rest(vendor.data);
  return vendor;
}

SetConfig ReadConfig(WireIo& in) {
  SetConfig config;
  in(config.flags, config.missLength);
  // Open vSwitch has a further flag of its own.
  config.flags &= SwitchConfig::kFragmentFlags;
  return config;
}

Octets ReadRest(WireIo& in) {
  Octets bytes;
  in.Rest(bytes);
  return bytes;
}

Message ReadBody(WireIo& in, Type type) {
  switch (type) {
    case Type::Hello:
      ReadRest(in);
      return Hello{};
    case Type::Error:
      // A switch heeds only the failure of a hello, whose code is the same in every version.
      return Error{static_cast<ErrorCode>(Get(in, 4)), ReadRest(in)};
    case Type::EchoRequest:
      return EchoRequest{ReadRest(in)};
    case Type::EchoReply:
      return EchoReply{ReadRest(in)};
    case Type::Vendor:
      return ReadVendor(in);
    case Type::FeaturesRequest:
      return FeaturesRequest{};
    case Type::GetConfigRequest:
      return GetConfigRequest{};
    case Type::SetConfig:
      return ReadConfig(in);
    case Type::PacketOut:
      return ReadPacketOut(in);
    case Type::FlowMod:
      return ReadFlowMod(in);
    case Type::PortMod:
      return ReadPortMod(in);
    case Type::StatisticsRequest:
      return ReadStatisticsRequest(in);
    case Type::BarrierRequest:
      return BarrierRequest{};
    case Type::QueueConfigRequest:
      return QueueConfigRequest{WidePort(Get(in, 4) >> 16)};
    default:
      throw Refusal(ErrorCode::BadType, "its type is not one that a controller sends");
  }
}

Message ReadMessage(const uint8_t* bytes, size_t size) {
  Message message;
  uint8_t version = kVersion10;
  uint32_t xid = 0;
  try {
    WireIo in(bytes, size);
    Type type{};
    uint16_t length = 0;
    in(version, type, length, xid);
    Require(length == size, ErrorCode::BadLength, "its length is wrong");
    Require(version == kVersion10 || type <= Type::Error, ErrorCode::BadVersion,
            "its version is not 1.0, which the handshake agreed on");
    message = ReadBody(in, type);
    Require(in.Left() == 0, ErrorCode::BadLength, "it is too long for its type");
  } catch (const Refusal& refusal) {
    message = Malformed{refusal.code, {}, refusal.what()};
  }
  message.xid = xid;
  message.version = version;
  message.spoken.assign(bytes, bytes + size);
  return message;
}

}  // namespace

/// Like Open vSwitch, it takes a hello without a bitmap to offer every version up to its own.
std::optional<uint8_t> CommonVersion(const Hello& hello, uint8_t version) {
  if (Agrees(hello, version)) return kVersion;
  const std::optional<uint32_t> bitmap = BitmapOf(hello);
  const bool offered = bitmap ? (*bitmap >> kVersion10 & 1) != 0 : version >= kVersion10;
  return offered ? std::optional(kVersion10) : std::nullopt;
}

uint8_t VersionAfter(const Message& first) {
  const auto* hello = first.As<Hello>();
  return hello != nullptr ? CommonVersion(*hello, first.version).value_or(kVersion) : kVersion;
}

Message Decoder::Read(const uint8_t* bytes, size_t size) {
  if (m_version) return *m_version == kVersion10 ? ReadMessage(bytes, size) : Decode(bytes, size);
  Message first = Decode(bytes, size);
  // Section 5.5.1: the body of a hello of 1.0 is ignored, whatever it holds.
  const bool oldHello = size >= kHeaderLength && bytes[0] == kVersion10 && Type{bytes[1]} == Type::Hello;
  if (oldHello && first.As<Malformed>() != nullptr) first = ReadMessage(bytes, size);
  m_version = VersionAfter(first);
  return first;
}

}  // namespace weft::of::v10
