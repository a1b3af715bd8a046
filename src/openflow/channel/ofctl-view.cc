#include "openflow/channel/ofctl-view.h"

#include <algorithm>

namespace weft::of {
namespace {

/// What Open vSwitch lacks of an entry, or nothing.
using Lack = std::string;

Lack LackOf(const Term& term) {
  Lack name(FactsOf(term.field).name);
  if (term.field == Field::InPhysicalPort || term.field == Field::PbbIsid || term.field == Field::Ipv6ExtHdr)
    return name;
  const bool tooLarge =
      (term.field == Field::ArpOp && term.value > 0xff) ||
      (term.field == Field::InPort && !IsOpenVSwitchPort(static_cast<uint32_t>(term.value)));
  return tooLarge ? "so large a value of " + name : "";
}

/// Open vSwitch asks more of a field's prerequisites than the specification does.
Lack LackOfPrerequisite(const Match& match, Field field) {
  const Lack name(FactsOf(field).name);
  if (field == Field::VlanPcp && (MatchedValue(match, Field::VlanVid) & kVlanPresent) == 0)
    return name + " with a vlan_vid that lacks the bit 0x1000";
  if ((field == Field::Icmpv4Type || field == Field::Icmpv4Code) &&
      MatchedValue(match, Field::EthType) != 0x0800)
    return name + " in IPv6";
  if ((field == Field::Icmpv6Type || field == Field::Icmpv6Code) &&
      MatchedValue(match, Field::EthType) != 0x86dd)
    return name + " in IPv4";
  if (FactsOf(field).needs == Field::Icmpv6Type && MatchedValue(match, Field::Icmpv6Code) != 0)
    return name + " with an icmpv6_code other than 0";
  return "";
}

Lack Fit(Match& match) {
  match.erase(
      std::remove_if(match.begin(), match.end(), [](const Term& term) { return term.Significant() == 0; }),
      match.end());
  // This puts each field after its prerequisites.
  std::sort(match.begin(), match.end(), [](const Term& a, const Term& b) { return a.field < b.field; });
  for (Term& term : match) {
    term.masked = term.masked && FactsOf(term.field).maskable;
    if (Lack lack = LackOf(term); !lack.empty()) return lack;
    if (Lack lack = LackOfPrerequisite(match, term.field); !lack.empty()) return lack;
  }
  return "";
}

Lack Fit(Action& action) {
  if (action.type == Action::CopyTtlIn) return "copy_ttl_in";
  if (action.type == Action::CopyTtlOut) return "copy_ttl_out";
  if (action.type == Action::PushPbb) return "push_pbb";
  if (action.type == Action::PopPbb) return "pop_pbb";
  if (action.type != Action::SetField) return "";
  const Field field = action.term.field;
  // The switch ignores this bit in an action.
  if (field == Field::VlanVid) action.term.value |= kVlanPresent;
  if (field == Field::EthType || field == Field::IpProto || field == Field::MplsBos)
    return "set_field on " + Lack(FactsOf(field).name);
  return LackOf(action.term);
}

/// Of instructions or of buckets.
template <class Part>
Lack FitActionsOf(std::vector<Part>& parts) {
  for (Part& part : parts) {
    for (Action& action : part.actions) {
      if (Lack lack = Fit(action); !lack.empty()) return lack;
    }
  }
  return "";
}

Lack Fit(FlowStatistics& flow) {
  Lack lack = Fit(flow.match);
  return lack.empty() ? FitActionsOf(flow.instructions) : lack;
}

Lack Fit(GroupDescription& group) { return FitActionsOf(group.buckets); }

template <class Entry>
void FitEntries(MultipartReply& reply, std::set<Lack>& lacks) {
  auto* entries = std::get_if<std::vector<Entry>>(&reply.body);
  if (entries == nullptr) return;
  for (Entry& entry : std::exchange(*entries, {})) {
    if (Lack lack = Fit(entry); lack.empty()) {
      entries->push_back(std::move(entry));
    } else {
      lacks.insert(std::move(lack));
    }
  }
}

}  // namespace

std::set<std::string> FitForOfctl(Message& message) {
  std::set<Lack> lacks;
  if (auto* reply = message.As<MultipartReply>()) {
    FitEntries<FlowStatistics>(*reply, lacks);
    FitEntries<GroupDescription>(*reply, lacks);
  }
  return lacks;
}

}  // namespace weft::of
