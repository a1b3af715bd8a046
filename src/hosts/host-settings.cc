#include "hosts/host-settings.h"

#include <fmt/format.h>

#include <algorithm>

#include "fabric/headers.h"
#include "hosts/congestion-control.h"

namespace weft {
namespace {

/// RFC 7323: 65,535 shifted by 14.
constexpr Bytes kLargestWindow{uint64_t{65535} << 14};

}  // namespace

void HostSettings::Declare(Section& section) {
  const auto dynamic = [this] { return arp == Arp::Dynamic; };
  section.AddChoice("stack", stack, {"light"}, "The protocols that hosts run.");
  section.Add("tcp", tcp, "Congestion control: `newreno`, `cubic` or `dctcp`.");
  section.AddChoice("arp", arp, {"dynamic", "static"}, "With `static`, every cache is filled beforehand.");
  section.Add("mss", mss, Bytes{64}, Bytes{9176}, "The payload of a full TCP segment.")
      .Default("`mtu` less 40");
  section
      .Add("window", window, Bytes{64}, kLargestWindow,
           "The receive window, which bounds the data in flight.")
      .Default("128KiB, doubled until it holds two round trips at the hosts' rate");
  section.Add("initial_window", initialWindow, 1, 100'000, "The first congestion window, in segments.");
  section.Add("ack_every", ackEvery, 1, 64, "Segments for each acknowledgement.");
  section.Add("ack_delay", ackDelay, 1ns, 500ms, "The longest that an acknowledgement is held back.")
      .Only("with `ack_every` above 1", [this] { return ackEvery > 1; });
  section
      .Add("min_rto", minRto, 1us, 60s,
           "The least by which the retransmission timeout exceeds the round trip.")
      .Default("10ms, doubled until it holds two round trips");
  section.Add("syn_timeout", synTimeout, 1us, 60s, "The first timeout of a handshake.").Default("`min_rto`");
  section.Add("give_up", giveUp, 1us, kLongestTime,
              "A connection that makes no progress for this long fails.");
  section
      .Add("dctcp_gain", dctcpGain, 1e-6, 1, "The weight g of each window in DCTCP's estimate of congestion.")
      .Only("with `dctcp`", [this] { return tcp == "dctcp"; });
  section
      .Add("arp_retry", arpRetry, 1us, kLongestTime,
           "The time between ARP requests; a host gives up after three.")
      .Only("with dynamic ARP", dynamic);
  section
      .Add("arp_reachable", arpReachable, 1us, 240h,
           "How long an address is trusted before it is checked again.")
      .Only("with dynamic ARP", dynamic);
}

void HostSettings::Resolve(const Surroundings& surroundings) {
  const std::vector<std::string>& known = CongestionControl::Names();
  if (std::count(known.begin(), known.end(), tcp) == 0) {
    throw InputError(origin.Of("tcp"),
                     fmt::format("tcp: {} is not known{}", Quoted(tcp), Suggest(tcp, known)));
  }
  const uint64_t room = surroundings.mtu - sizeof(wire::Ipv4) - sizeof(wire::Tcp);
  if (!mss) mss = Bytes{room};
  if (mss->count > room) {
    throw InputError(origin.Of("mss"),
                     fmt::format("mss: {} bytes do not fit a packet; the most is {}, unless "
                                 "topology.mtu is raised",
                                 mss->count, room));
  }
  if (!window) {
    uint64_t bytes = 128 << 10;
    while (2 * bytes < kLargestWindow.count &&
           surroundings.hostRate.TimeFor(bytes) < 2 * surroundings.roundTrip) {
      bytes *= 2;
    }
    window = Bytes{bytes};
  }
  if (*window < *mss) {
    throw InputError(origin.Of("window"),
                     fmt::format("window: it must hold one segment of {} bytes", mss->count));
  }
  if (!minRto) {
    minRto = 10ms;
    while (*minRto < 2 * surroundings.roundTrip && *minRto < 30s) *minRto *= 2;
  }
  if (!synTimeout) synTimeout = minRto;
}

}  // namespace weft
