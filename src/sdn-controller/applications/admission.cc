#include "sdn-controller/applications/admission.h"

#include "sdn-controller/controller.h"

namespace weft::sdn {
namespace {

using of::Field;

/// The matches for the frame's connection: its own direction, and the other.
std::array<of::Match, 2> ConnectionOf(const of::Octets& bytes) {
  of::Packet packet(NewFrame(bytes.size(), bytes.size()), 0);
  std::copy(bytes.begin(), bytes.end(), packet.frame->Data());
  const of::Wide protocol = packet.Read(Field::IpProto);
  std::array<of::Match, 2> matches;
  matches.fill({{Field::EthType, wire::Ethernet::kIpv4}, {Field::IpProto, protocol}});
  for (const Field source : {Field::Ipv4Src, Field::TcpSrc, Field::UdpSrc, Field::SctpSrc}) {
    if (source != Field::Ipv4Src && FactsOf(source).either != protocol) continue;
    const auto destination = static_cast<Field>(static_cast<int>(source) + 1);
    matches[0].insert(matches[0].end(),
                      {{source, packet.Read(source)}, {destination, packet.Read(destination)}});
    matches[1].insert(matches[1].end(),
                      {{source, packet.Read(destination)}, {destination, packet.Read(source)}});
  }
  Uncopy(std::move(packet.frame));
  return matches;
}

}  // namespace

bool Admission::OnQuestion(const Question& question) {
  const auto policy = m_policies.find(question.message.cookie);
  if (policy == m_policies.end()) return false;
  const std::array<of::Match, 2> matches = ConnectionOf(question.message.data);
  const auto refuses = [&](const of::Term& term) { return Covers({term}, matches[0]); };
  if (Now() < m_fullUntil[question.at] ||
      std::any_of(policy->second.refused.begin(), policy->second.refused.end(), refuses)) {
    GetController().Discard(question);
    return true;
  }
  of::FlowMod permit;
  permit.table = of::kFilterTable;
  permit.idleTimeout = 60;
  permit.instructions = {{of::Instruction::GotoTable, 0}};
  for (const SwitchId id : policy->second.switches) {
    for (const of::Match& match : matches) {
      permit.match = match;
      GetController().Send(id, permit);
    }
  }
  GetController().Release(question, {of::OutputTo(of::kTable)});
  return true;
}

/// A frame that is released without its entry would be asked about again and again.
void Admission::OnMessage(SwitchId from, const of::Message& message) {
  const auto* error = message.As<of::Error>();
  if (error != nullptr && error->code == of::ErrorCode::TableFull) m_fullUntil[from] = Now() + 1s;
}

}  // namespace weft::sdn
