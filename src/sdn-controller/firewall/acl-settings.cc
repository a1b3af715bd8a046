#include "sdn-controller/firewall/acl-settings.h"

#include <fmt/format.h>

#include "openflow/syntax/field-syntax.h"
#include "settings/text/words.h"

namespace weft {
namespace {

const std::map<std::string, uint8_t>& ProtocolNames() {
  static const std::map<std::string, uint8_t> names{{"icmp", 1}, {"sctp", 132}, {"tcp", 6}, {"udp", 17}};
  return names;
}

std::string Spelling(const Value& value) {
  // Programs that write JSON often turn 80 into 80.0.
  if (value.kind == Value::Kind::Real) return fmt::to_string(value.real);
  return value.kind == Value::Kind::Integer ? std::to_string(value.integer) : Codec<std::string>::Read(value);
}

}  // namespace

sdn::PortRange Codec<sdn::PortRange>::Read(const Value& value) {
  const std::string text = Spelling(value);
  const size_t dash = text.find('-', 1);
  const auto port = [](const std::string& digits) {
    return static_cast<uint16_t>(of::ParseNumber(digits, 65535, "a port"));
  };
  const sdn::PortRange range{port(text.substr(0, dash)), port(text.substr(dash + 1))};
  if (range.first > range.last) throw std::invalid_argument("the range " + text + " runs backwards");
  return range;
}

std::string Codec<sdn::PortRange>::Write(const sdn::PortRange& value) {
  return value.first == value.last ? std::to_string(value.first)
                                   : fmt::format("\"{}-{}\"", value.first, value.last);
}

sdn::Protocol Codec<sdn::Protocol>::Read(const Value& value) {
  const std::string text = Spelling(value);
  if (text.find_first_not_of("0123456789") == std::string::npos)
    return {static_cast<uint8_t>(of::ParseNumber(text, 255, "a protocol"))};
  if (const auto named = ProtocolNames().find(Lower(text)); named != ProtocolNames().end())
    return {named->second};
  std::vector<std::string> names;
  for (const auto& each : ProtocolNames()) names.push_back(each.first);
  return {ProtocolNames().at(names[Section::Choose(value, names)])};
}

std::string Codec<sdn::Protocol>::Write(const sdn::Protocol& value) {
  for (const auto& [name, number] : ProtocolNames()) {
    if (number == value.number) return Quoted(name);
  }
  return std::to_string(value.number);
}

namespace sdn {
namespace {

const std::vector<std::string>& VerdictNames() {
  static const std::vector<std::string> names{"permit", "drop", "controller", "police"};
  return names;
}

}  // namespace

void AclSettings::Declare(Section& section) {
  constexpr Rate kFastest = Gbps(4000);
  constexpr Bytes kLargest{1'000'000'000};
  const auto polices = [this] { return verdict == Verdict::Police; };
  section.Add("name", name, "For `acl.csv`.");
  section.Add("switch", switchName, "The switch that filters.").Default("every switch");
  section.AddChoice("action", verdict, VerdictNames(),
                    "What happens to an IPv4 packet that matches this entry first.");
  section.Add("src", source, "A host, an address, or a network like `10.0.0.0/16`.");
  section.Add("dst", destination, "The same.");
  section.Add("src_mac", sourceMac, "A host, an address, or `ADDRESS/MASK`.");
  section.Add("dst_mac", destinationMac, "The same.");
  section.Add("protocol", protocol, "The IP protocol.").Default("any; with a port, TCP and UDP");
  section.Add("src_port", sourcePort, "Of TCP, UDP or SCTP.");
  section.Add("dst_port", destinationPort, "The same.");
  section.Add("tcp_flags", tcpFlags, "`+syn-ack` has SYN set and ACK clear.");
  section.Add("in_port", inPort, 1, 65535, "The switch's port that it came in on.");
  section.Add("rate", rate, Rate{1000}, kFastest, "The committed rate, of frames without FCS.")
      .Only("to `police`", polices);
  section.Add("burst", burst, Bytes{64}, kLargest, "The committed burst.")
      .Default("10 ms of the rate, and at least four full frames")
      .Only("to `police`", polices);
  section
      .Add("peak_rate", peakRate, Rate{1000}, kFastest,
           "Above it frames are dropped. Between the two rates they are remarked.")
      .Default("`rate`")
      .Only("to `police`", polices);
  section.Add("peak_burst", peakBurst, Bytes{64}, kLargest, "The peak burst.")
      .Default("`burst`")
      .Only("to `police`", polices);
  section.Add("refuse", refuse, "The destinations to which the built-in controller admits nothing.")
      .Only("to `controller`", [this] { return verdict == Verdict::Controller; });
  section.Add("set", set, "The rule set that it belongs to; see `swap_rules`.");
  section.Add("file", file,
              "A JSON list of entries with these keys. `switch` and `set` here are their defaults.");
}

const std::string& AclSettings::VerdictName() const { return VerdictNames()[static_cast<size_t>(*verdict)]; }

}  // namespace sdn
}  // namespace weft
