#include "openflow/settings.h"

#include <fmt/format.h>

#include <charconv>

namespace weft {

of::SocketAddress Codec<of::SocketAddress>::Read(const Value& value) {
  const std::string whole = Codec<std::string>::Read(value);
  const auto refuse = [&] {
    return std::invalid_argument(Quoted(whole) +
                                 R"( is not an address like "tcp:127.0.0.1:6653" or "tcp:6653")");
  };
  const auto isNumber = [](std::string_view text) {
    return text.find_first_not_of("0123456789") == std::string::npos;
  };
  std::string_view host = whole;
  // ovs-vsctl writes an address to listen on as ptcp:PORT:HOST.
  const bool portFirst = host.substr(0, 5) == "ptcp:";
  if (portFirst || host.substr(0, 4) == "tcp:") host.remove_prefix(host.find(':') + 1);
  std::string_view port;
  const size_t colon = portFirst ? host.find(':') : host.rfind(':');
  if (isNumber(host)) {
    std::swap(host, port);
  } else if (colon != std::string::npos && (portFirst || host.back() != ']')) {
    port = host.substr(colon + 1);
    host = host.substr(0, colon);
    if (portFirst) std::swap(host, port);
  }
  if (host.size() > 2 && host.front() == '[' && host.back() == ']') {
    host = host.substr(1, host.size() - 2);
  } else if (host.find_first_of(":[]/ ") != std::string::npos) {
    throw refuse();
  }
  of::SocketAddress address;
  if (!host.empty()) address.host = host;
  const bool parsed = std::from_chars(port.data(), port.data() + port.size(), address.port).ec == std::errc();
  if (!port.empty() && (!parsed || !isNumber(port) || address.port == 0)) throw refuse();
  return address;
}

std::string Codec<of::SocketAddress>::Write(const of::SocketAddress& value) {
  const bool ipv6 = value.host.find(':') != std::string::npos;
  return Quoted(fmt::format("tcp:{}:{}", ipv6 ? "[" + value.host + "]" : value.host, value.port));
}

namespace of {

void ControllerSettings::Declare(Section& section) {
  section.Add("delay", delay, 0s, 1h,
              "The one-way delay between a switch and the controller. The control channel is out of band.");
  section.Add(
      "service_time", serviceTime, 0s, 1s,
      "The time that the controller takes to process one message. It processes one message at a time.");
  section.Add("queue", queue, 1, 10'000'000,
              "The length of the controller's queue. A packet-in is dropped if this many messages are "
              "waiting, unless it carries an LLDP probe.");
  section.Add("buffers", buffers, 0, 1'000'000,
              "How many frames a switch can buffer while it asks the controller about them. When the buffers "
              "are full, a packet-in carries the whole frame.");
  section.Add("buffer_time", bufferTime, 1us, 1h,
              "How long a switch keeps a frame while it waits for the controller's answer.");
  section.Add("table_size", tableSize, 1, 100'000'000, "How many entries one flow table can hold.");
  section
      .Add("lldp_interval", lldpInterval, 1ms, 24h,
           "The time between the controller's LLDP probes of each link.")
      .Default("1 s, or more if the probes would use more than a tenth of the controller's time");
  section.Add("lldp_misses", lldpMisses, 2, 100,
              "The controller treats a link as failed when this many probes in a row are lost.");
  section
      .Add("lldp_both_ways", lldpBothWays,
           "Each link is probed from both ends, and is used only if both probes arrive.")
      .Default("true if an event has `one_way`, and otherwise false");
  section.Add("pcap", pcap, "Capture the OpenFlow messages in `pcap/openflow-channel.pcap`.");
  section.Add("connect", connect,
              "The address of an outside controller, which replaces the built-in controller. If you leave "
              "out the host, it is 127.0.0.1.");
  section.Add("listen", listen,
              "The address at which the switches listen for `ovs-ofctl`. The switch with datapath id n "
              "listens on this port + n - 1.");
  section
      .AddChoice("clock", clock, {"real-time", "lock-step"},
                 "With `real-time`, simulated time follows the wall clock. With `lock-step`, it stops while "
                 "the controller answers.")
      .Only("with `connect` or `listen`", [this] { return connect || listen; });
  const auto outside = [this] { return connect.has_value(); };
  section
      .Add("quiet_time", quietTime, 0s, 1min,
           "In lock-step, and always before time 0, the controller's answer counts as complete when it has "
           "sent nothing for this much wall-clock time.")
      .Only("with `connect`", outside);
  section
      .Add("patience", patience, 1ms, 24h,
           "How much wall-clock time to wait for the controller to accept a connection, or to answer a "
           "message.")
      .Only("with `connect`", outside);
}

void RuleSettings::Declare(Section& section) {
  section.Add("switch", switchName, "The switch that gets the rules.").Default("every switch");
  section.Add("flow", flow, "Flow entries in the syntax of `ovs-ofctl add-flow`, one on each line.");
  section.Add("group", group, "Groups in the syntax of `ovs-ofctl add-group`, one on each line.");
  section.Add("meter", meter, "Meters in the syntax of `ovs-ofctl add-meter`, one on each line.");
  section.Add("file", file,
              "A file of flow entries, groups and meters. It may be the output of `dump-flows`, "
              "`dump-groups` or `dump-meters`.");
  section.Add("set", set, "The rule set that these rules belong to; see `swap_rules`.");
}

void QueueSettings::Declare(Section& section) {
  section.Add("switch", switchName, "The switch that gets the queue.").Default("every switch");
  section.Add("port", port, 1, 65535, "The port that gets the queue.").Default("every port");
  section.Add("id", id, 0, 0xfffffffe,
              "The number of the queue, as the action `set_queue` gives it. Queue 0 always exists, and takes "
              "the frames that are sent to no other queue.");
  section.Add(
      "min_rate", minRate, Rate{1}, kFastestRate,
      "The guaranteed rate. While the queue sends less than this, it is served before the other queues.");
  section.Add("max_rate", maxRate, Rate{1}, kFastestRate, "The highest rate at which the queue sends.");
  section.Add("priority", priority, 0, 255,
              "After the guaranteed rates, the queue with the highest priority is served first. Queues of "
              "equal priority send equal numbers of bytes.");
}

}  // namespace of
}  // namespace weft
