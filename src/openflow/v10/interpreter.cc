#include "openflow/v10/interpreter.h"

#include <fmt/format.h>

#include "openflow/v10/decoder.h"
#include "openflow/v10/encoder.h"
#include "openflow/wire/codec.h"

namespace weft::of::v10 {
namespace {

/// ovs-ofctl asks for Nicira's formats of flows and of packet-ins, and uses the standard ones if it is
/// refused.
bool IsProbeOfOfctl(const Message& message) {
  constexpr uint32_t kNicira = 0x2320, kSetFlowFormat = 12, kSetPacketInFormat = 16;
  const auto* vendor = message.As<Experimenter>();
  return vendor != nullptr && vendor->experimenter == kNicira &&
         (vendor->type == kSetFlowFormat || vendor->type == kSetPacketInFormat);
}

}  // namespace

void Interpreter::Begin(Peer peer) {
  m_peer = peer;
  m_version = peer == Peer::BuiltIn ? std::optional(kVersion) : std::nullopt;
  m_early.clear();
  datapath.Attach(*this);
}

void Interpreter::Settle(const Message& message) {
  if (m_version) return;
  m_version = VersionAfter(message);
  for (auto& [early, sent] : std::exchange(m_early, {})) Pass(std::move(early), sent);
}

void Interpreter::Handle(Message&& message) {
  Settle(message);
  if (m_version != kVersion10) return datapath.Handle(std::move(message), *this);
  if (message.As<Hello>() != nullptr) {
    hearsMisses |= m_peer == Peer::Controller;
    return;
  }
  // As in Open vSwitch. Otherwise each look at the table would change what becomes of frames.
  if (const auto* config = message.As<SetConfig>(); config != nullptr && m_peer == Peer::Tool)
    hearsMisses = config->missLength != 0;
  // The user has made no mistake, and so gets no warning.
  if (IsProbeOfOfctl(message)) return Send(ErrorFor(message, ErrorCode::BadExperimenter));
  datapath.Handle(std::move(message), *this);
}

void Interpreter::Send(Message&& message) {
  constexpr size_t kMostEarly = 10'000;
  if (m_version) return Pass(std::move(message), Now());
  if (message.As<Hello>() != nullptr)
    return Carry(Hello{{{Hello::kVersionBitmap, {0, 0, 0, 1 << kVersion | 1 << kVersion10}}}}, Now());
  if (m_early.size() == kMostEarly) return datapath.Remark("dropped messages for a peer that sent no hello");
  m_early.emplace_back(std::move(message), Now());
}

void Interpreter::Pass(Message&& message, Duration sent) {
  if (m_version != kVersion10) return Carry(std::move(message), sent);
  SwitchFacts facts;
  if (message.As<FeaturesReply>() != nullptr) facts.ports = datapath.DescribePorts();
  facts.entriesPerTable =
      static_cast<uint32_t>(std::min<size_t>(datapath.GetTables().EntriesPerTable(), kAny));
  Encoded encoded = Translate(message, facts);
  for (const std::string& lack : encoded.lacks)
    datapath.Remark(
        fmt::format("left something out of its messages, because OpenFlow 1.0 cannot express {}", lack));
  message.version = kVersion10;
  for (Octets& bytes : encoded.messages) {
    Message part = message;
    part.spoken = std::move(bytes);
    Carry(std::move(part), sent);
  }
}

}  // namespace weft::of::v10
