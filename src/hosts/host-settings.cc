#include "hosts/host-settings.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "fabric/wire/headers.h"
#include "hosts/ns3/ns3-attributes.h"
#include "hosts/tcp/congestion-control.h"
#include "traffic/profile.h"

namespace weft {
namespace {

/// RFC 7323: 65,535 shifted by 14.
constexpr Bytes kLargestWindow{uint64_t{65535} << 14};

constexpr Duration kMostJitter = 1s;

/// It stays within a minute, the longest timeout.
Duration DoubledUntil(Duration time, Duration enough) {
  while (time < enough && time < 30s) time *= 2;
  return time;
}

/// Whether the program has registered a control of its own under the name.
bool IsUsersControl(const std::string& name) {
  const std::optional<size_t> index = CongestionControls().Find(name);
  return index && !CongestionControls().IsBuiltIn(*index);
}

}  // namespace

Ns3Attributes Codec<Ns3Attributes>::Read(const Value& value) {
  value.Expect(Value::Kind::Table, "a table of attributes");
  Ns3Attributes table;
  for (const Value& item : value.items) {
    if (item.kind == Value::Kind::Table || item.kind == Value::Kind::Array) {
      throw InputError(item.place,
                       Quoted(item.key) + " needs a single value, as in \"ns3::TcpCubic::HyStart\" = true");
    }
    table.attributes.push_back({item.key, item.text, item.place});
  }
  std::sort(table.attributes.begin(), table.attributes.end(),
            [](const auto& a, const auto& b) { return a.name < b.name; });
  return table;
}

std::string Codec<Ns3Attributes>::Write(const Ns3Attributes& value) {
  std::vector<std::string> pairs;
  for (const Ns3Attribute& each : value.attributes)
    pairs.push_back(Quoted(each.name) + " = " + Quoted(each.value));
  return fmt::format("{{{}}}", fmt::join(pairs, ", "));
}

void HostSettings::Declare(Section& section) {
  const auto dynamic = [this] { return arp == Arp::Dynamic; };
  section.AddChoice("stack", stack, {"light", "ns3"},
                    "The hosts' protocols: Weft's own (`light`), or ns-3's Internet stack (`ns3`). The other "
                    "settings apply to both, unless they say otherwise.");
  section
      .AddChoice("profile", profile, {"linux", "classic"},
                 "With `linux`, the [hosts](hosts.md) behave as Linux does. With `classic`, they are the "
                 "simpler hosts of release 0.1.")
      .Default("`linux`; `classic` with `format = 1`");
  section.Add(
      "tcp", tcp,
      fmt::format(
          "TCP's congestion control: `{}`. The `ns3` stack also takes any TypeId, such as `ns3::TcpVegas`.",
          fmt::join(CongestionControl::Names(), "`, `")));
  section.AddChoice("arp", arp, {"dynamic", "static"},
                    "With `dynamic`, hosts find addresses by ARP. With `static`, every ARP cache is filled "
                    "before the run.");
  section.Add("ttl", ttl, 2, 255,
              "The initial time to live of IP packets. Only the routing schemes decrease it.");
  section.Add("mss", mss, Bytes{64}, Bytes{9176}, "The payload of a full TCP segment.")
      .Default("`mtu` minus 40");
  section
      .Add("window", window, Bytes{64}, kLargestWindow,
           "The receive window, which limits the data in flight.")
      .Default("32MiB with `window_growth`, otherwise 128KiB; doubled until it holds two round trips");
  section.Add("initial_window", initialWindow, 1, 100'000, "The initial congestion window, in segments.");
  section.Add("ack_every", ackEvery, 1, 64, "A receiver sends one acknowledgement for this many segments.");
  section
      .Add("ack_delay", ackDelay, 1ns, 500ms,
           "The longest time for which a receiver delays an acknowledgement.")
      .Only("with `ack_every` above 1", [this] { return ackEvery > 1; });
  section
      .Add("min_rto", minRto, 1us, 60s,
           "The retransmission timeout is at least this much longer than the smoothed round-trip time.")
      .Default("10ms, doubled until it covers two round trips; with the `linux` profile at most 200ms");
  section.Add("syn_timeout", synTimeout, 1us, 60s, "The initial retransmission timeout of TCP's handshake.")
      .Default("`min_rto`; with the `linux` profile, doubled until it covers a slow handshake");
  section.Add("give_up", giveUp, 1us, kLongestTime, "A flow that makes no progress for this long fails.");
  section
      .Add("dctcp_gain", dctcpGain, 1e-6, 1, "The weight g of each window in DCTCP's estimate of congestion.")
      .Only("with `dctcp`", [this] { return UsesDctcp(); });
  section
      .Add("cubic_friendly", cubicFriendly,
           "CUBIC grows at least as fast as Reno (RFC 9438, section 4.3). The CUBIC of ns-3.37 does not.")
      .Only("to `cubic` in the `light` stack",
            [this] { return Uses("cubic") && !IsUsersControl("cubic") && stack == Stack::Light; });
  section
      .Add("jitter", jitter, 0s, kMostJitter,
           "The largest random delay that a host adds before it sends a frame. With `0s`, all times are "
           "exact.")
      .Default("with the `linux` profile, the time of two full frames on the slowest link; otherwise `0s`");
  section
      .Add("jitter_share", jitterShare, 1e-6, 1,
           "Until a connection's frames have waited in a queue, its jitter also stays below this share of "
           "its round-trip time.")
      .Default("0.008 with the default `jitter`; otherwise no limit")
      .Only("with `jitter` above 0", [this] { return jitter ? *jitter > 0s : IsLinux(); });
  DeclareLinux(section);
  section.Allow("rdma");
  DeclareRepath(section);
  controls.Declare(section, CongestionControls(),
                   [this](size_t i) { return Uses(CongestionControl::Names()[i]); });
  section
      .Add("arp_retry", arpRetry, 1us, kLongestTime,
           "The time between ARP requests. A host gives up after three requests.")
      .Only("with dynamic ARP", dynamic);
  section
      .Add("arp_reachable", arpReachable, 1us, 240h,
           "How long a host trusts an entry in its ARP cache before it checks the entry again.")
      .Only("with dynamic ARP", dynamic);
  section
      .Add("ns3", ns3,
           "Default values for any ns-3 attributes, such as `\"ns3::TcpCubic::HyStart\" = true` under "
           "`[hosts.ns3]`. They override the other settings.")
      .Only("to the `ns3` stack", [this] { return stack == Stack::Ns3; });
}

void HostSettings::DeclareLinux(Section& section) {
  const auto onEither = [this](Setting& setting) {
    setting.Only("to the `linux` profile", [this] { return IsLinux(); });
  };
  const auto onLight = [this](Setting& setting) {
    setting.Only("to the `linux` profile in the `light` stack",
                 [this] { return IsLinux() && stack == Stack::Light; });
  };
  onEither(section.Add(
      "back_pressure", backPressure,
      "A host's port makes TCP wait for room, and never drops the host's own TCP or ARP frames."));
  section
      .Add("small_queue", smallQueue, 2, 100'000,
           "The largest number of segments that one connection may have waiting at its host's port.")
      .Only("with `back_pressure`", [this] { return PushesBack(); });
  onEither(section
               .Add("ecn", ecn,
                    "Every congestion control reacts to ECN marks (RFC 3168). Otherwise only those that need "
                    "marks do, such as DCTCP.")
               .Default("`true` if any port marks frames"));
  onLight(section.Add(
      "rack", rack,
      "TCP detects losses by time (RACK, RFC 8985), and not by counting duplicate acknowledgements."));
  onLight(section.Add("tail_loss_probe", tailLossProbe,
                      "TCP sends a probe after two round trips with no acknowledgement (RFC 8985)."));
  onLight(section.Add(
      "prr", prr,
      "Proportional Rate Reduction (RFC 6937): TCP spreads a reduction of its window over one round trip."));
  onLight(section.Add("dsack", dsack,
                      "TCP undoes a reduction of its window that was unnecessary, and then tolerates more "
                      "reordering (D-SACK and F-RTO, RFCs 2883 and 5682)."));
  onLight(section.Add("hystart", hystart, "CUBIC leaves slow start when the path seems full."));
  onLight(section.Add("pacing", pacing, "TCP spreads the segments of a window over the round trip."));
  onLight(
      section.Add("window_growth", windowGrowth, "The receive window starts at 64KiB, and grows to `window`.")
          .Default("`true` unless `window` is given"));
}

void HostSettings::DeclareRepath(Section& section) {
  const auto ofPlb = [this](Setting& setting) { setting.Only("with `plb`", [this] { return Repaths(); }); };
  section
      .AddChoice("repath", repath, {"none", "plb"},
                 "With [`plb`](schemes/plb.md), a congested TCP flow changes its flow label, so that the "
                 "switches may hash it onto another path.")
      .Only("to the `linux` profile in the `light` stack",
            [this] { return IsLinux() && stack == Stack::Light; });
  ofPlb(section.Add("plb_threshold", plb.threshold, 0, 1,
                    "A round trip is congested if more than this share of its bytes is marked."));
  ofPlb(section.Add("plb_rounds", plb.rounds, 1, 1'000'000,
                    "A flow moves after this many congested round trips in a row."));
  ofPlb(section.Add("plb_idle_rounds", plb.idleRounds, 1, 1'000'000,
                    "A flow with no data in flight moves after this many congested round trips in a row."));
  ofPlb(section.Add("plb_suspend", plb.suspend,
                    "A retransmission timeout moves a flow at once. For this long afterwards, congestion "
                    "does not move the flow again."));
}

bool HostSettings::Uses(const std::string& control) const {
  return tcp == control || rdma.congestionControl == control ||
         std::count(otherControls.begin(), otherControls.end(), control) > 0;
}

bool HostSettings::UsesDctcp() const {
  return (Uses("dctcp") && !IsUsersControl("dctcp")) || Uses("TcpDctcp") || Uses("ns3::TcpDctcp");
}

std::optional<bool> HostSettings::UsesEcn() const {
  if (UsesDctcp() || ecn == true) return true;
  bool known = ns3.attributes.empty();
  std::vector<std::string> names = otherControls;
  names.push_back(tcp);
  for (const std::string& name : names) {
    const std::optional<size_t> index = CongestionControls().Find(name);
    if (index && controls.Get(CongestionControls(), *index).UsesEcn()) return true;
    known = known && index;
  }
  return known ? std::optional(false) : std::nullopt;
}

void HostSettings::CheckControl(const std::string& name, const Place& place) const {
  const std::vector<std::string>& known = CongestionControl::Names();
  if (stack == Stack::Ns3) {
    if (IsUsersControl(name))
      throw InputError(place, fmt::format("tcp: {} needs stack = \"light\"", Quoted(name)));
    Blaming(place, [&] { return Ns3CongestionControl(name); });
  } else if (std::count(known.begin(), known.end(), name) == 0) {
    const bool typeId = name.rfind("ns3::", 0) == 0 || name.rfind("Tcp", 0) == 0;
    throw InputError(place,
                     fmt::format("tcp: {} {}", Quoted(name),
                                 typeId ? "needs stack = \"ns3\"" : "is not known" + Suggest(name, known)));
  }
}

void HostSettings::Resolve(const Surroundings& surroundings) {
  CheckControl(tcp, origin.Of("tcp"));
  if (stack == Stack::Ns3) {
    for (const Ns3Attribute& attribute : ns3.attributes) CheckNs3Attribute(attribute);
  }
  const uint64_t room = surroundings.mtu - sizeof(wire::Ipv4) - sizeof(wire::Tcp);
  if (!mss) mss = Bytes{room};
  if (mss->count > room) throw InputError(origin.Of("mss"), "mss: " + DescribeMisfit(*mss, {room}));
  ResolveDefaults(surroundings);
  rdma.Resolve(surroundings.mtu, DoubledUntil(*minRto, surroundings.handshake));
  if (*window < *mss) {
    throw InputError(origin.Of("window"),
                     fmt::format("window: it must hold one segment of {} bytes", mss->count));
  }
}

void HostSettings::ResolveDefaults(const Surroundings& surroundings) {
  const Duration roundTrip = std::max(surroundings.roundTrip, IsLinux() ? surroundings.detour : 0s);
  if (!windowGrowth) windowGrowth = IsLinux() && stack == Stack::Light && !window;
  if (!window) {
    uint64_t bytes = *windowGrowth ? 32 << 20 : 128 << 10;
    while (2 * bytes < kLargestWindow.count && surroundings.hostRate.TimeFor(bytes) < 2 * roundTrip)
      bytes *= 2;
    window = Bytes{bytes};
  }
  if (!minRto) {
    minRto = DoubledUntil(10ms, 2 * roundTrip);
    if (IsLinux()) minRto = std::min<Duration>(*minRto, 200ms);
  }
  if (!synTimeout) synTimeout = IsLinux() ? DoubledUntil(*minRto, surroundings.handshake) : minRto;
  if (!ecn) ecn = IsLinux() && surroundings.marks;
  if (!jitter) {
    // One frame's time covers every phase. With two, a sender at the line rate also cannot keep a queue full.
    jitter = IsLinux() ? std::min(2 * surroundings.frameTime, kMostJitter) : 0s;
    if (*jitter > 0s && !jitterShare) jitterShare = 0.008;
  }
}

}  // namespace weft
