#include "openflow/syntax/known-frame.h"

#include <map>

namespace weft::of {

KnownFrame::KnownFrame(const Match& match)
    : m_type(static_cast<uint32_t>(MatchedValue(match, Field::EthType))),
      m_protocol(static_cast<uint32_t>(MatchedValue(match, Field::IpProto))),
      m_icmpType(MatchedValue(match, Field::Icmpv6Code) == 0
                     ? static_cast<uint32_t>(MatchedValue(match, Field::Icmpv6Type))
                     : 0),
      m_tags((MatchedValue(match, Field::VlanVid) & kVlanPresent) != 0 ? 1 : 0) {}

bool KnownFrame::IsIp() const { return m_type == 0x0800 || m_type == 0x86dd; }

bool KnownFrame::Has(Field field) const {
  const FieldFacts& facts = FactsOf(field);
  const auto fits = [&](uint32_t value) { return value == facts.either || value == facts.orElse; };
  switch (facts.needs) {
    case Field::EthType:
      return fits(m_type == 0x8035 ? 0x0806 : m_type);
    case Field::IpProto:
      return IsIp() && fits(m_protocol) && m_protocol != (m_type == 0x0800 ? 58U : 1U);
    case Field::Icmpv6Type:
      return m_type == 0x86dd && m_protocol == 58 && fits(m_icmpType);
    default:
      return m_tags > 0 || (field != Field::VlanVid && field != Field::VlanPcp);
  }
}

std::string_view KnownFrame::Lacks(Field field) const {
  static const std::map<uint16_t, std::string_view> kWords{{0, "a VLAN tag, as with vlan_tci=0x1000/0x1000,"},
                                                           {1, "icmp"},
                                                           {6, "tcp"},
                                                           {17, "udp"},
                                                           {58, "icmp6"},
                                                           {132, "sctp"},
                                                           {135, "icmp6,icmp_type=135"},
                                                           {136, "icmp6,icmp_type=136"},
                                                           {0x0800, "ip"},
                                                           {0x0806, "arp"},
                                                           {0x86dd, "ipv6"},
                                                           {0x8847, "mpls"},
                                                           {0x88e7, "dl_type=0x88e7"}};
  return Has(field) ? "" : kWords.at(FactsOf(field).either);
}

void KnownFrame::Follow(const Action& action) {
  if (action.type == Action::PushVlan) ++m_tags;
  if (action.type == Action::PopVlan && m_tags > 0) --m_tags;
  if (action.type == Action::PushMpls) m_protocol = 0;
  if (action.type == Action::PushMpls || action.type == Action::PopMpls) m_type = action.argument;
}

}  // namespace weft::of
