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
  if (range.first > range.last)
    throw std::invalid_argument("the range " + text + " runs backwards; write the lower port first");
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
  section.Add("name", name, "The name of the entry in `acl.csv`.");
  section.Add("switch", switchName, "The switch that gets the entry.").Default("every switch");
  section.AddChoice("action", verdict, VerdictNames(),
                    "What happens to an IPv4 packet that matches this entry first.");
  section.Add("src", source,
              "The source to match: a host's name, an IPv4 address, or a network like `10.0.0.0/16`.");
  section.Add("dst", destination, "The destination to match, written like `src`.");
  section.Add("src_mac", sourceMac,
              "The source MAC address to match: a host's name, an address, or `ADDRESS/MASK`.");
  section.Add("dst_mac", destinationMac, "The destination MAC address to match, written like `src_mac`.");
  section.Add("protocol", protocol, "The IP protocol to match.")
      .Default("any, or TCP and UDP if a port is given");
  section.Add("src_port", sourcePort, "The TCP, UDP or SCTP source port to match.");
  section.Add("dst_port", destinationPort, "The TCP, UDP or SCTP destination port to match.");
  section.Add("tcp_flags", tcpFlags,
              "The TCP flags to match. For example, `+syn-ack` matches if SYN is set and ACK is clear.");
  section.Add("in_port", inPort, 1, 65535, "The port of the switch on which the packet must arrive.");
  section
      .Add("rate", rate, Rate{1000}, kFastest,
           "The committed rate. A frame is counted without its frame check sequence (FCS).")
      .Only("to `police`", polices);
  section.Add("burst", burst, Bytes{64}, kLargest, "The committed burst size.")
      .Default("10 ms of the rate, and at least four full frames")
      .Only("to `police`", polices);
  section
      .Add("peak_rate", peakRate, Rate{1000}, kFastest,
           "The rate above which frames are dropped. Frames between `rate` and this rate get a higher drop "
           "precedence in their DSCP.")
      .Default("`rate`")
      .Only("to `police`", polices);
  section.Add("peak_burst", peakBurst, Bytes{64}, kLargest, "The peak burst size.")
      .Default("`burst`")
      .Only("to `police`", polices);
  section.Add("refuse", refuse, "The destinations to which the built-in controller refuses every connection.")
      .Only("to `controller`", [this] { return verdict == Verdict::Controller; });
  section.Add("set", set, "The rule set that the entry belongs to; see `swap_rules`.");
  section.Add("file", file,
              "A JSON file with a list of entries that have the keys of this table. The `switch` and `set` "
              "of this block are the defaults for those entries.");
}

const std::string& AclSettings::VerdictName() const { return VerdictNames()[static_cast<size_t>(*verdict)]; }

}  // namespace sdn
}  // namespace weft
