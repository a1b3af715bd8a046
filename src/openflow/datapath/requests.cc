// What a datapath does with a controller's messages.

#include "openflow/datapath/datapath.h"
#include "openflow/wire/codec.h"

namespace weft::of {
namespace {

using E = ErrorCode;

/// Section 6.3.1: the bitmap decides if there is one, and otherwise the lower of the two versions.
bool Agrees(const Hello& hello, uint8_t version) {
  for (const Element& element : hello.elements) {
    if (element.type == Hello::kVersionBitmap && element.body.size() >= 4)
      return (element.body[3] >> kVersion & 1) != 0;
  }
  return version >= kVersion;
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
  const auto permit = [&] { Require(from.role != Role::Slave, E::IsSlave, "a slave may only read"); };
  if (auto* flow = message.As<FlowMod>()) {
    permit();
    const uint32_t buffer = flow->command < FlowMod::Delete ? flow->buffer : kAny;
    if (buffer == kAny) {
      Install(std::move(message));
      return true;
    }
    Install(Message(message));
    PacketBuffer::Held held = m_buffer.Take(buffer);
    Enter({std::move(held.frame), held.inPort}, {OutputTo(kTable)});
  } else if (message.As<GroupMod>() != nullptr || message.As<MeterMod>() != nullptr) {
    permit();
    Install(std::move(message));
  } else if (auto* out = message.As<PacketOut>()) {
    permit();
    Take(*out);
  } else if (const auto* port = message.As<PortMod>()) {
    permit();
    Take(*port);
  } else if (const auto* table = message.As<TableMod>()) {
    permit();
    Require(table->config <= 3, E::BadTableConfig, "version 1.3 has nothing to configure in a table");
  } else if (const auto* config = message.As<SetConfig>()) {
    permit();
    Require(config->flags <= SwitchConfig::kDropFragments, E::BadSwitchFlags,
            "fragments are not reassembled");
    Require(config->missLength <= kWholeAndBuffered || config->missLength == kWholeFrame, E::BadMissLength,
            "the length is reserved");
    m_config = *config;
    m_restricted |= config->flags != 0;
  } else {
    return false;
  }
  return true;
}

void Datapath::Answer(Message& message, Connection& from) {
  // Statistics of flows, tables, ports, groups and queues.
  constexpr uint32_t kCapabilities = 1 | 2 | 4 | 8 | 64;
  const auto reply = [&](auto body) { from.Send({std::move(body), message.xid}); };
  if (const auto* malformed = message.As<Malformed>()) throw Refusal(malformed->code, "it cannot be decoded");
  if (const auto* hello = message.As<Hello>())
    return Require(Agrees(*hello, message.version), E::Incompatible, "only OpenFlow 1.3 is spoken here");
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
  Require(message.As<Experimenter>() == nullptr, E::BadExperimenter, "the experimenter is unknown");
  Require(message.As<EchoReply>() != nullptr || message.As<Error>() != nullptr, E::BadType,
          "only a switch sends that");
}

void Datapath::Take(PacketOut& out) {
  Require(IsPort(out.inPort) || out.inPort == kController || out.inPort == kLocal, E::BadRequestPort,
          "the input port does not exist");
  m_tables->CheckActions(out.actions, true);
  Require(out.buffer != kAny || out.data.size() >= wire::kNetwork, E::BadPacket, "the frame has no header");
  Enter({out.buffer != kAny ? m_buffer.Take(out.buffer).frame : m_buffer.Recall(out.data), out.inPort},
        out.actions);
}

void Datapath::Take(const PortMod& mod) {
  using P = PortDescription;
  Require(IsPort(mod.port), E::BadModPort, "the port does not exist");
  const auto number = static_cast<PortNumber>(mod.port);
  Require(mod.address == m_switch.GetPort(number).Mac(), E::BadHardwareAddress,
          "the port has another address");
  Require((mod.config & mod.mask & ~(P::kDown | P::kNoReceive | P::kNoForward | P::kNoPacketIn)) == 0,
          E::BadPortConfig, "a flag is unknown");
  const uint32_t changed = (m_portConfig[number] ^ mod.config) & mod.mask;
  m_portConfig[number] ^= changed;
  m_restricted = true;
  if (changed != 0) PortChanged(number);
}

RoleReply Datapath::Take(const RoleRequest& request, Connection& from) {
  Require(request.role <= Role::Slave, E::BadRole, "the role is unknown");
  if (request.role >= Role::Master) {
    Require(!m_generation || static_cast<int64_t>(request.generation - *m_generation) >= 0, E::StaleRole,
            "a later generation has been seen");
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
