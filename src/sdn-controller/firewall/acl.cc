#include "sdn-controller/firewall/acl.h"

#include <fmt/format.h>

#include <cmath>

#include "openflow/datapath/tables/tables.h"
#include "openflow/syntax/field-syntax.h"

namespace weft::sdn {
namespace {

using of::Field;
using Verdict = AclSettings::Verdict;

/// Each of `matches` with each of the fewest masks that make up the range.
void Restrict(std::vector<of::Match>& matches, Field field, const std::optional<PortRange>& range) {
  if (!range) return;
  for (const of::Match& match : std::exchange(matches, {})) {
    for (uint32_t port = range->first, size = 1; port <= range->last; port += size) {
      for (size = 1; port % (2 * size) == 0 && port + 2 * size - 1 <= range->last;) size *= 2;
      matches.emplace_back(match).push_back(size == 1 ? of::Term(field, port)
                                                      : of::Term(field, port, 0x10000 - size));
    }
  }
}

of::Term ReadAddress(Field field, const std::string& text, const Topology& topology, of::Remarks& remarks) {
  if (!topology.Find(text) && text.find_first_of(".:") != std::string::npos)
    return of::ReadTerm(field, text, remarks);
  const Topology::Node& host = topology.GetNode(topology.HostNamed(text));
  return {field, FactsOf(field).bytes == 6 ? host.mac.bits : host.ip.bits};
}

/// The term for one key of an entry.
of::Term TermOf(const AclSettings& entry, const char* key, Field field, const std::string& text,
                const Topology& topology, Warnings& warnings) {
  const Place& place = entry.origin.Of(key);
  of::Remarks remarks = of::Remarks::OutsideARule();
  of::Term term = Blaming(place, [&] {
    return field == Field::TcpFlags ? of::ReadTerm(field, text, remarks)
                                    : ReadAddress(field, text, topology, remarks);
  });
  for (const std::string& remark : remarks.texts)
    warnings.push_back(place.Say(fmt::format("{}: {}", key, remark)));
  return term;
}

of::Match SharedTerms(const AclSettings& entry, const Topology& topology, Warnings& warnings) {
  of::Match match{{Field::EthType, wire::Ethernet::kIpv4}};
  const auto address = [&](const char* key, Field field, const std::optional<std::string>& text) {
    if (text) match.push_back(TermOf(entry, key, field, *text, topology, warnings));
  };
  address("src", Field::Ipv4Src, entry.source);
  address("dst", Field::Ipv4Dst, entry.destination);
  address("src_mac", Field::EthSrc, entry.sourceMac);
  address("dst_mac", Field::EthDst, entry.destinationMac);
  if (entry.inPort) match.emplace_back(Field::InPort, *entry.inPort);
  if (entry.protocol || entry.tcpFlags)
    match.emplace_back(Field::IpProto, entry.protocol.value_or(Protocol{wire::Ipv4::kTcp}).number);
  if (!entry.tcpFlags) return match;
  if (match.back().value != wire::Ipv4::kTcp)
    throw InputError(entry.origin.Of("tcp_flags"),
                     "tcp_flags applies only to TCP; set protocol = \"tcp\", or leave protocol out");
  match.push_back(TermOf(entry, "tcp_flags", Field::TcpFlags, *entry.tcpFlags, topology, warnings));
  return match;
}

std::vector<of::Match> WithPorts(const of::Match& shared, const AclSettings& entry) {
  if (!entry.sourcePort && !entry.destinationPort) return {shared};
  const of::Term* protocol = of::Find(shared, Field::IpProto);
  std::vector<of::Match> all;
  for (const Field source : {Field::TcpSrc, Field::UdpSrc, Field::SctpSrc}) {
    const uint16_t number = FactsOf(source).either;
    if (protocol != nullptr ? protocol->value != number : source == Field::SctpSrc) continue;
    std::vector<of::Match> matches{shared};
    if (protocol == nullptr) matches[0].emplace_back(Field::IpProto, number);
    Restrict(matches, source, entry.sourcePort);
    Restrict(matches, static_cast<Field>(static_cast<int>(source) + 1), entry.destinationPort);
    all.insert(all.end(), matches.begin(), matches.end());
  }
  if (all.empty()) throw InputError(entry.origin.Of("protocol"), "only tcp, udp and sctp have ports");
  return all;
}

/// Red frames are dropped, and yellow ones get a higher drop precedence.
of::MeterMod Policer(const AclSettings& entry, uint32_t id, Warnings& warnings) {
  if (!entry.rate)
    throw InputError(entry.origin.Of("action"),
                     "the action \"police\" needs a rate, as in rate = \"10Mbps\"");
  const Rate peak = entry.peakRate.value_or(*entry.rate);
  if (peak < *entry.rate)
    throw InputError(entry.origin.Of("peak_rate"), "peak_rate is below rate; it must be at least as high");
  if (entry.burst && entry.peakBurst && !entry.peakRate) {
    warnings.push_back(
        entry.origin.Of("burst").Say("burst has no effect, because peak_burst takes its place; set peak_rate "
                                     "too, or leave one of the two out"));
  }
  const auto band = [](of::Band::Type type, Rate rate, const std::optional<Bytes>& burst) {
    return of::Band{type, static_cast<uint32_t>((rate.bitsPerSecond + 500) / 1000),
                    static_cast<uint32_t>((8 * burst.value_or(Bytes{}).count + 999) / 1000), 1};
  };
  of::MeterMod mod{of::Change::Add, {id, of::MeterDescription::kKbps | of::MeterDescription::kBurst}};
  mod.meter.bands.push_back(band(of::Band::Drop, peak, entry.peakBurst ? entry.peakBurst : entry.burst));
  if (entry.peakRate) mod.meter.bands.push_back(band(of::Band::RemarkDscp, *entry.rate, entry.burst));
  for (const auto& [key, rate] : {std::pair("rate", entry.rate), {"peak_rate", entry.peakRate}}) {
    if (!rate) continue;
    const uint64_t kbps = band(of::Band::Drop, *rate, {}).rate;
    if (std::abs(static_cast<double>(kbps) * 1000 / static_cast<double>(rate->bitsPerSecond) - 1) > 0.001) {
      warnings.push_back(entry.origin.Of(key).Say(
          fmt::format("{} is rounded to {}kbps, because a meter counts whole kilobits a second", key, kbps)));
    }
  }
  return mod;
}

}  // namespace

of::Term ParseAddress(Field field, const std::string& text, const Topology& topology) {
  of::Remarks unused = of::Remarks::OutsideARule();
  return ReadAddress(field, text, topology, unused);
}

CompiledAcl::CompiledAcl(const AclSettings& entry, size_t number, const Topology& topology)
    : shared(SharedTerms(entry, topology, warnings)) {
  if (!entry.verdict)
    throw InputError(entry.origin.table, "an entry needs an action, as in action = \"drop\"");
  of::FlowMod flow;
  flow.table = of::kFilterTable;
  flow.cookie = kCookie | number;
  flow.priority = static_cast<uint16_t>(AclSettings::kMostEntries + 1 - number);
  if (entry.verdict == Verdict::Police) {
    meter = Policer(entry, static_cast<uint32_t>(of::kHighestMeter - number), warnings);
    flow.instructions.push_back({of::Instruction::Meter, meter->meter.id});
  }
  if (entry.verdict == Verdict::Permit || meter) flow.instructions.push_back({of::Instruction::GotoTable, 0});
  if (entry.verdict == Verdict::Controller)
    flow.instructions = of::Apply({of::ToController(of::kWholeAndBuffered)});
  for (of::Match& match : WithPorts(shared, entry)) {
    flow.match = std::move(match);
    flows.emplace_back(flow);
  }
  for (const std::string& text : entry.refuse)
    refused.push_back(TermOf(entry, "refuse", Field::Ipv4Dst, text, topology, warnings));
}

/// Each mask of a range lies within one mask of any range that holds it, so the flows can be compared one by
/// one.
bool CompiledAcl::Hides(const CompiledAcl& later) const {
  return Covers(shared, later.shared) &&
         std::all_of(later.flows.begin(), later.flows.end(), [&](const of::Message& narrow) {
           return std::any_of(flows.begin(), flows.end(), [&](const of::Message& wide) {
             return Covers(wide.As<of::FlowMod>()->match, narrow.As<of::FlowMod>()->match);
           });
         });
}

}  // namespace weft::sdn
