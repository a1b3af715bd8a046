// What a datapath does with a controller's messages.

#include "openflow/datapath/datapath.h"
#include "openflow/wire/codec.h"

namespace weft::of {
namespace {

using E = ErrorCode;

bool IsCutShort(const Frame& frame) {
  const size_t at = wire::FindIpv4(frame);
  return at != 0 && at + wire::At<wire::Ipv4>(frame, at).totalLength > frame.Length();
}

}  // namespace

void Datapath::Handle(Message&& message, Connection& from) {
  try {
    if (!Command(message, from)) Answer(message, from);
  } catch (const Refusal& refusal) {
    if (m_firstRefusal.empty())
      m_firstRefusal = std::string(KindName(message.body.index())) + ": " + refusal.what();
    const std::string_view cause = refusal.what();
    from.Send(refusal.code == E::Incompatible
                  ? Message(Error{refusal.code, {cause.begin(), cause.end()}}, message.xid)
                  : ErrorFor(message, refusal.code));
  }
}

/// Takes the message if it is one that changes the switch.
bool Datapath::Command(Message& message, Connection& from) {
  const auto permit = [&] {
    Require(from.role != Role::Slave, E::IsSlave, "a controller in the slave role may only read");
  };
  if (auto* flow = message.As<FlowMod>()) {
    permit();
    for (const Instruction& instruction : flow->instructions) RemarkOn(instruction.actions);
    const uint32_t buffer = flow->command < FlowMod::Delete ? flow->buffer : kAny;
    if (buffer == kAny) {
      Install(std::move(message));
      return true;
    }
    Install(Message(message));
    PacketBuffer::Held held = m_buffer.Take(buffer);
    Enter({std::move(held.frame), held.inPort}, {OutputTo(kTable)});
  } else if (const auto* group = message.As<GroupMod>()) {
    permit();
    for (const Bucket& bucket : group->group.buckets) RemarkOn(bucket.actions);
    Install(std::move(message));
  } else if (message.As<MeterMod>() != nullptr) {
    permit();
    Install(std::move(message));
  } else if (auto* out = message.As<PacketOut>()) {
    permit();
    Take(*out);
  } else if (const auto* port = message.As<PortMod>()) {
    permit();
    Take(*port, message.version);
  } else if (message.As<TableMod>() != nullptr) {
    permit();  // version 1.3 has nothing to configure in a table
  } else if (const auto* config = message.As<SetConfig>()) {
    Require(config->flags <= SwitchConfig::kFragmentFlags, E::BadSwitchFlags, "a flag is unknown");
    // Controllers send this as they connect, whatever their role.
    if (from.role == Role::Slave) return true;
    m_config.missLength = config->missLength;
    // Fragments cannot be reassembled, and a request for that changes nothing.
    if (config->flags <= SwitchConfig::kDropFragments) m_config.flags = config->flags;
    m_restricted |= m_config.flags != 0;
  } else {
    return false;
  }
  return true;
}

void Datapath::Answer(Message& message, Connection& from) {
  // Statistics of flows, tables, ports, groups and queues.
  constexpr uint32_t kCapabilities = 1 | 2 | 4 | 8 | 64;
  const auto reply = [&](auto body) { from.Send({std::move(body), message.xid}); };
  if (const auto* malformed = message.As<Malformed>())
    throw Refusal(malformed->code, malformed->cause.empty() ? "it cannot be decoded" : malformed->cause);
  if (const auto* hello = message.As<Hello>())
    return Require(Agrees(*hello, message.version), E::Incompatible,
                   "only OpenFlow 1.0 and 1.3 are spoken here");
  if (const auto* echo = message.As<EchoRequest>()) return reply(EchoReply{echo->data});
  if (message.As<BarrierRequest>() != nullptr) return reply(BarrierReply{});
  if (message.As<GetConfigRequest>() != nullptr) return reply(GetConfigReply{m_config});
  if (message.As<GetAsyncRequest>() != nullptr) return reply(GetAsyncReply{from.async});
  if (const auto* role = message.As<RoleRequest>()) return reply(Take(*role, from));
  if (const auto* queues = message.As<QueueConfigRequest>()) return reply(DescribeQueues(queues->port));
  if (const auto* request = message.As<MultipartRequest>()) return AnswerInParts(*request, message.xid, from);
  if (message.As<FeaturesRequest>() != nullptr) {
    return reply(FeaturesReply{DatapathId(m_switch.Mac()), static_cast<uint32_t>(m_settings.buffers),
                               kFilterTable, 0, kCapabilities, 0});
  }
  if (const auto* async = message.As<SetAsync>()) {
    from.async = *async;
    return;
  }
  if (const auto* request = message.As<Experimenter>()) {
    for (Experimenter& answer : m_owner.AnswerExperimenter(*request, from.role)) reply(std::move(answer));
    return;
  }
  Require(message.As<EchoReply>() != nullptr || message.As<Error>() != nullptr, E::BadType,
          "only a switch sends this type of message");
}

void Datapath::RemarkOn(const Actions& actions) {
  for (const Action& action : actions) {
    if (action.type == Action::SetField && action.term.field == Field::VlanVid &&
        action.term.value < kVlanPresent)
      Remark(
          "was told to set vlan_vid without the bit 0x1000; it accepted the action, but Open vSwitch would "
          "refuse it");
  }
}

void Datapath::Take(PacketOut& out) {
  const bool numbered = out.inPort < kHighestPort && IsOpenVSwitchPort(out.inPort);
  Require(numbered || out.inPort >= kController, E::BadRequestPort, "no frame can come in on that port");
  m_tables->CheckActions(out.actions, true);
  RemarkOn(out.actions);
  Require(out.buffer != kAny || out.data.size() >= wire::kNetwork, E::BadPacket, "the frame has no header");
  FramePtr frame = out.buffer != kAny ? m_buffer.Take(out.buffer).frame : m_buffer.Recall(out.data);
  if (m_cutPacketIn && out.buffer == kAny && IsCutShort(*frame)) {
    Remark(
        "was given only the start of a packet to send; with controller.buffers = 0, a packet-in holds the "
        "whole frame, as in Open vSwitch");
  }
  Enter({std::move(frame), out.inPort}, out.actions);
}

void Datapath::Take(const PortMod& mod, uint8_t version) {
  using P = PortDescription;
  Require(IsPort(mod.port), E::BadModPort, "the port does not exist");
  const auto number = static_cast<PortNumber>(mod.port);
  Require(mod.address == m_switch.GetPort(number).Mac(), E::BadHardwareAddress,
          "the hardware address is not that of the port");
  // Applications that began with version 1.0 still send its flags in 1.3, where they are ignored.
  const bool old = version == kVersion10;
  const uint32_t known = P::kDown | P::kNoReceive | P::kNoForward | P::kNoPacketIn | (old ? kFlags10 : 0);
  uint32_t& config = m_portConfig[number];
  const uint32_t changed = (config ^ mod.config) & mod.mask & known;
  config ^= changed;
  if ((mod.mask & P::kNoReceive) != 0) config = old ? config | kSparesStp : config & ~kSparesStp;
  m_restricted = true;
  if (changed != 0) PortChanged(number);
}

RoleReply Datapath::Take(const RoleRequest& request, Connection& from) {
  Require(request.role <= Role::Slave, E::BadRole, "the role is unknown");
  if (request.role >= Role::Master) {
    Require(!m_generation || static_cast<int64_t>(request.generation - *m_generation) >= 0, E::StaleRole,
            "the switch has already seen a later generation id");
    m_generation = request.generation;
  }
  for (Connection* other : m_connections) {
    if (request.role == Role::Master && other->role == Role::Master) other->role = Role::Slave;
  }
  if (request.role != Role::NoChange) from.role = request.role;
  return {{from.role, m_generation.value_or(~uint64_t{0})}};
}

QueueConfigReply Datapath::DescribeQueues(uint32_t port) const {
  constexpr size_t kMostDescribed = 1300;  // the reply cannot come in parts
  Require(port == kAny || IsPort(port), E::BadQueuePort, "the port does not exist");
  QueueConfigReply reply{port, {}};
  for (const auto& [number, queues] : m_queues) {
    const auto line = static_cast<double>(m_switch.GetPort(number).GetRate().bitsPerSecond);
    const auto share = [&](const std::optional<Rate>& rate) {
      return static_cast<uint16_t>(
          rate ? std::min(1000 * static_cast<double>(rate->bitsPerSecond) / line, 1000.0) : 0xffff);
    };
    for (const auto& [id, queue] : queues.Queues()) {
      if ((port != kAny && port != number) || reply.queues.size() == kMostDescribed) break;
      reply.queues.push_back({id,
                              number,
                              {{QueueProperty::MinRate, share(queue.settings.minRate)},
                               {QueueProperty::MaxRate, share(queue.settings.maxRate)}}});
    }
  }
  return reply;
}

}  // namespace weft::of
