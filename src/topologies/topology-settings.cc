#include "topologies/topology-settings.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "topologies/numbering.h"
#include "topologies/paths/distances.h"

namespace weft {
namespace {

using Kind = TopologySettings::Kind;

/// False also where a program has registered a kind of its own under that name.
bool IsOneOf(Kind kind, const std::vector<Kind>& builtIn) {
  return TopologyKinds().IsBuiltIn(static_cast<size_t>(kind)) &&
         std::count(builtIn.begin(), builtIn.end(), kind) > 0;
}

/// Of the keys that shape the topology, the one most likely to be at fault: one that the message begins
/// with, or else one from the command line, or else the first.
const Place& Culprit(const TopologySettings& s, const std::string& message) {
  const std::string named = message.substr(0, message.find(' '));
  if (s.origin.Has(named)) return s.origin.Of(named);
  const Place* culprit = nullptr;
  for (const char* key : {"k",
                          "levels",
                          "n",
                          "level",
                          "switches",
                          "degree",
                          "rows",
                          "columns",
                          "leaves",
                          "spines",
                          "agg_ports",
                          "core_ports",
                          "hosts_per_switch",
                          "hosts_per_leaf",
                          "hosts_per_tor",
                          "hosts_per_edge",
                          "groups",
                          "group_size",
                          "global_links",
                          "lift"}) {
    if (s.origin.Has(key) && (culprit == nullptr || s.origin.Of(key).line == 0)) culprit = &s.origin.Of(key);
  }
  return culprit != nullptr ? *culprit : s.origin.Of("kind");
}

void ApplyRelay(TopologySettings& s, Topology& topology, Warnings& warnings) {
  const Place& place = s.origin.Of("relay");
  if (!topology.FirstMultihomed()) {
    s.superseded.insert("relay");
    if (s.origin.Has("relay"))
      warnings.push_back(place.Say("relay has no effect; no host has several links"));
    return;
  }
  if (s.relay) return;
  const uint32_t before = ComponentCount(topology);
  topology.SetRelay(false);
  if (const uint32_t after = ComponentCount(topology); after > before) {
    warnings.push_back(place.Say(
        fmt::format("relay = false cuts the network into {} parts, because only hosts join them; a host with "
                    "several links counts in one part, but can still use each of its links",
                    after)));
  }
}

}  // namespace

const std::string& TopologySettings::KindName() const {
  return TopologyKinds().Names()[static_cast<size_t>(kind)];
}

void TopologySettings::Declare(Section& section) {
  const auto only = [this](Setting& setting, const std::vector<Kind>& kinds) {
    std::vector<std::string> names;
    names.reserve(kinds.size());
    for (const Kind each : kinds) names.push_back(TopologyKinds().Names()[static_cast<size_t>(each)]);
    setting.Only(fmt::format("to `{}`", fmt::join(names, "`, `")),
                 [this, kinds] { return IsOneOf(kind, kinds); });
  };
  const auto count = [&](const char* name, uint64_t& variable, uint64_t least, const char* help,
                         const std::vector<Kind>& kinds) {
    only(section.Add(name, variable, least, Topology::kMostNodes, help), kinds);
  };

  section.AddChoice("kind", kind, TopologyKinds().Names(), "The shape of the network.");
  count("k", k, 2, "The number of ports on each switch. It must be even.", {Kind::FatTree});
  count("levels", levels, 2, "The number of levels of switches.", {Kind::FatTree});
  only(section
           .Add("hosts_per_edge", hostsPerEdge, 0, Topology::kMostNodes,
                "The number of hosts on each edge switch. With more than `k` / 2, the uplinks are "
                "oversubscribed.")
           .Default("`k` / 2"),
       {Kind::FatTree});
  count("spines", spines, 1, "The number of spine switches.", {Kind::LeafSpine});
  count("leaves", leaves, 1, "The number of leaf switches.", {Kind::LeafSpine});
  count("hosts_per_leaf", hostsPerLeaf, 0, "The number of hosts on each leaf switch.", {Kind::LeafSpine});
  count("agg_ports", aggPorts, 2, "The number of ports on an aggregation switch. It must be even.",
        {Kind::Vl2});
  count("core_ports", corePorts, 2, "The number of ports on a core switch. It must be even.", {Kind::Vl2});
  count("hosts_per_tor", hostsPerTor, 0, "The number of hosts in each rack.", {Kind::Vl2});
  count("n", n, 2, "The number of ports on each switch.", {Kind::BCube, Kind::DCell});
  count("level", level, 0, "The highest level, counted from 0. Each server has `level` + 1 links.",
        {Kind::BCube, Kind::DCell});
  count("switches", switches, 1, "The number of switches.",
        {Kind::Line, Kind::Ring, Kind::Mesh, Kind::Jellyfish});
  count("degree", degree, 1,
        "The number of links from each switch to other switches. `seed` chooses the neighbours at random.",
        {Kind::Jellyfish, Kind::Xpander});
  count("lift", lift, 1, "The number of switches in each of the `degree` + 1 groups.", {Kind::Xpander});
  count("group_size", groupSize, 1,
        "The number of switches in each group. They are all linked to each other.", {Kind::Dragonfly});
  count("global_links", globalLinks, 1, "The number of links from each switch to other groups.",
        {Kind::Dragonfly});
  only(section.Add("groups", groups, 2, Topology::kMostNodes, "The number of groups of switches.")
           .Default("the maximum, `group_size` times `global_links` plus 1"),
       {Kind::Dragonfly});
  count("rows", rows, 1, "The number of rows of switches.", {Kind::Grid});
  count("columns", columns, 1, "The number of columns of switches.", {Kind::Grid});
  section
      .Add("hosts_per_switch", hostsPerSwitch, 0, Topology::kMostNodes, "The number of hosts on each switch.")
      .Default("1; `global_links` in `dragonfly`")
      .Only(
          "to `line`, `ring`, `mesh`, `grid`, `jellyfish`, `dragonfly`, `xpander`, and a `file` that has no "
          "hosts",
          [this] {
            return IsOneOf(kind, {Kind::Line, Kind::Ring, Kind::Mesh, Kind::Grid, Kind::Jellyfish,
                                  Kind::Dragonfly, Kind::Xpander}) ||
                   (IsOneOf(kind, {Kind::File}) && superseded.count("hosts_per_switch") == 0);
          });
  only(section.Add(
           "hosts", hosts,
           R"(The hosts, each as `"h1"` or `{name = "h1", ip = "10.0.0.9", mac = "02:00:00:00:00:09"}`.)"),
       {Kind::Custom});
  only(section.Add("links", links,
                   R"(The links, each as `["a", "b"]` or `["a", "b", {delay = "5us"}]`. )"
                   "A name that is not in `hosts` is a switch."),
       {Kind::Custom});
  only(section.Add("path", path,
                   "The file that describes the network, in one of the [formats](topology-files.md)."),
       {Kind::File});
  only(section.Add("delay_from_coordinates", delayFromCoordinates,
                   "If the file gives no delay for a link, the delay is the time that light in fibre takes "
                   "between the coordinates of its two nodes."),
       {Kind::File});

  generators.Declare(section, TopologyKinds(), [this](size_t i) { return i == static_cast<size_t>(kind); });

  const auto fallback = [this](const char* name, Setting& setting) {
    setting.Only("where no file gives it", [this, name] { return superseded.count(name) == 0; });
  };
  fallback("rate", section.Add("rate", link.rate, "The rate of each link, in each direction."));
  section.Add("fabric_rate", fabricRate, "The rate of links between two switches.")
      .Default("`rate`; ten times that in `vl2`")
      .Only("where switches are linked to switches", [this] {
        return !IsOneOf(kind, {Kind::BCube, Kind::DCell}) && superseded.count("fabric_rate") == 0;
      });
  fallback("delay", section.Add("delay", link.delay, "The propagation delay of each link."));
  fallback("queue", section.Add("queue", link.queue,
                                "The capacity of the queue at each port, including the ports of hosts. A "
                                "frame that does not fit is dropped."));
  section
      .Add("ecn_threshold", link.ecnThreshold,
           "An ECN-capable frame is marked if the queue is at least this long when the frame arrives.")
      .Default("no marking");
  section
      .Add("ecn_max", link.ecnMax,
           "If this is set, frames are marked at random as they leave the queue. The probability rises from "
           "0 at `ecn_threshold` to `ecn_probability` at this queue length, and is 1 for a longer queue.")
      .Default("no random marking");
  section
      .Add("ecn_probability", link.ecnProbability, 0, 1,
           "The marking probability at a queue length of `ecn_max`.")
      .Only("with `ecn_max`", [this] { return link.ecnMax.has_value(); });
  fallback("loss", section.Add("loss", link.loss, 0, 1, "The probability that a link loses a frame."));
  section.Add("overrides", overrides,
              R"(Settings for single links, as in `[["agg1", "core1", {rate = "100Mbps"}]]`.)");
  section
      .Add("relay", relay,
           "A host with several links forwards the traffic of other hosts, as in BCube. With `false`, such a "
           "host [carries only its own traffic](schemes.md#servers-with-several-links).")
      .Only("where a host has several links", [this] { return superseded.count("relay") == 0; });
  section
      .AddChoice(
          "numbering", numbering, {"order", "names"},
          "Where [datapath ids and hosts' addresses](openflow.md#datapath-ids-and-addresses) come from. "
          "With `names`, `s3` is datapath 3 and `h2` is 10.0.0.2, as in Mininet.")
      .Default("`\"order\"`");
  section.Add("mtu", fabric.mtu, 576, 9216, "The largest IP packet, in bytes.");
  section.Add("switch_delay", fabric.switchDelay,
              "The time that a frame spends in a switch, not counting the time in a queue.");
  section.Add("detection", fabric.detection,
              "The time from a link's loss of carrier until its two ends detect the loss.");
}

Topology TopologySettings::Build(uint64_t seed, Warnings& warnings) {
  if (!fabricRate) {
    fabricRate =
        std::min(Rate{link.rate.bitsPerSecond * (IsOneOf(kind, {Kind::Vl2}) ? 10 : 1)}, kFastestRate);
  }
  Cabling cabling{link, link};
  cabling.fabric.rate = *fabricRate;
  if (!sharesBuffers && !link.queue.inFrames && link.queue.amount < fabric.mtu) {
    warnings.push_back(origin.Of("queue").Say(fmt::format(
        "a queue of {0} bytes holds no full frame; for {0} frames write \"{0}p\"", link.queue.amount)));
  }
  if (!sharesBuffers && link.ecnThreshold && link.ecnThreshold->inFrames == link.queue.inFrames &&
      link.ecnThreshold->amount >= link.queue.amount) {
    warnings.push_back(
        origin.Of("ecn_threshold")
            .Say("ecn_threshold has no effect; the queue is full before it reaches this threshold"));
  }
  try {
    Topology topology =
        generators.Get(TopologyKinds(), static_cast<size_t>(kind)).Generate({cabling, seed, *this, warnings});
    ApplyOverrides(overrides, topology);
    WarnOfRepeatedOverrides(overrides, warnings);
    ApplyRelay(*this, topology, warnings);
    if (IsNumberedByNames()) Blaming(origin.Of("numbering"), [&] { NumberByNames(topology); });
    return topology;
  } catch (const std::invalid_argument& cause) {
    throw InputError(Culprit(*this, cause.what()), cause.what());
  }
}

void TopologySettings::NoteUnaskedRelay(const Topology& topology, uint64_t format, Warnings& warnings) {
  if (!relay || origin.Has("relay")) return;
  if (format == 1) superseded.insert("relay");
  const std::optional<NodeId> host = topology.FirstMultihomed();
  if (!host || format == 1 || !IsOneOf(kind, {Kind::Custom, Kind::File})) return;
  warnings.push_back(origin.Of(origin.Has("links") ? "links" : "path")
                         .Say(fmt::format("the host {} has several links, so it relays the traffic of other "
                                          "hosts; set topology.relay = false for ordinary servers, or "
                                          "topology.relay = true to keep this",
                                          Quoted(topology.GetNode(*host).name))));
}

}  // namespace weft
