#include "traffic/traffic-settings.h"

namespace weft {

void TrafficSettings::Declare(Section& section) {
  using Who = Pattern::Kind;
  constexpr Bytes kLargest{1'000'000'000'000'000};
  constexpr uint64_t kMostRepeats = 1'000'000'000;
  const auto isUdp = [this] { return kind == FlowKind::Udp; };

  section.AddChoice("kind", kind, FlowKindNames(), "What each flow is.");
  section.AddChoice("pattern", pattern, Pattern::Names(), "Who sends to whom.").Default("`from` to `to`");
  section.Add("from", from, "The host that sends.").Only("with no pattern, or `one-to-all`", [this] {
    return !pattern || pattern == Who::OneToAll;
  });
  section.Add("to", to, "The host that receives.").Only("with no pattern, or `all-to-one`", [this] {
    return !pattern || pattern == Who::AllToOne;
  });
  section.Add("offset", offset, "Each host sends to the one this many places on.")
      .Default("half the hosts")
      .Only("to `shift`", [this] { return pattern == Who::Shift; });

  section.Add("start", start, "When the first flow starts, or arrivals begin.");
  section.Add("stop", stop, "No flow starts from this time on, and endless flows stop sending.")
      .Default("`duration`");
  section.Add("gap", gap, "The time from one start to the next.").Only("without `load`", [this] {
    return !load;
  });
  section.Add("load", load, 1e-9, 100,
              "Flows arrive as a Poisson process whose payload is this share of the hosts' link rate.");
  section.Add("flows", flows, 1, Workload::kMostFlows, "How many flows.")
      .Default("with `load`, as many as arrive; otherwise the pattern once");

  section.Add("size", size, Bytes{1}, kLargest, "The payload of a flow, or of each echo or response.")
      .Default("endless; 56 for `ping`, 1 for `request-response`");
  section.Add("sizes", sizes, "Draws each flow's size from a distribution.")
      .Only("to kinds other than `ping`", [this] { return kind != FlowKind::Ping; });
  section.Add("rate", rate, "The rate of payload.")
      .Default("all that the sender's link carries")
      .Only("to `udp`", isUdp);
  section.Add("packet_size", packetSize, Bytes{1}, Bytes{9188}, "The payload of each datagram.")
      .Default("the most that `mtu` allows")
      .Only("to `udp`", isUdp);
  section
      .Add("count", count, 1, kMostRepeats,
           "Echoes, or transactions one after another on one TCP connection.")
      .Default("until `stop` if that is given without `load`; otherwise 1")
      .Only("to `ping` and `request-response`",
            [this] { return kind == FlowKind::Ping || kind == FlowKind::RequestResponse; });
  section.Add("interval", interval, 1ns, kLongestTime, "The time between echoes.").Only("to `ping`", [this] {
    return kind == FlowKind::Ping;
  });
  section.Add("request_size", requestSize, Bytes{1}, kLargest, "The payload of each request.")
      .Only("to `request-response`", [this] { return kind == FlowKind::RequestResponse; });
  section.Add("port", port, 1, 65535, "The receiver's TCP or UDP port.")
      .Only("to kinds other than `ping`", [this] { return kind != FlowKind::Ping; });
}

}  // namespace weft
