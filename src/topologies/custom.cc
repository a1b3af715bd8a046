#include "topologies/custom.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace weft {
namespace {

template <class Address>
void RequireUnique(Address address, const std::string& name, std::map<uint64_t, std::string>& owners) {
  const auto [owner, added] = owners.emplace(address.bits, name);
  if (!added) {
    throw std::invalid_argument(fmt::format("{} and {} both have the address {}", Quoted(owner->second),
                                            Quoted(name), ToString(address)));
  }
}

/// A misspelt name makes a new switch, which shows as a host with no link or a dead end named like a host.
void WarnOfSlips(const std::vector<ListedHost>& hosts, const std::vector<ListedLink>& links,
                 const Topology& topology, Warnings& warnings) {
  for (NodeId id = 0; id < topology.Nodes().size(); ++id) {
    const Topology::Node& node = topology.GetNode(id);
    if (node.isHost && node.ports.empty()) {
      warnings.push_back(hosts[id].place.Say(fmt::format("host {} has no link", Quoted(node.name))));
    }
    const bool likeHost = node.name.size() > 1 && node.name[0] == 'h' &&
                          node.name.find_first_not_of("0123456789", 1) == std::string::npos;
    if (!node.isHost && likeHost && node.ports.size() == 1) {
      warnings.push_back(links[node.ports[0].Link()].place.Say(
          fmt::format("{} is not in hosts, so it is a switch", Quoted(node.name))));
    }
  }
}

/// Empty unless two entries for the same nodes look like an attempt at a rate for each direction.
std::string AdviceOnRates(const ListedLink& first, const ListedLink& second) {
  if (first.a != second.b || !first.rate || !second.rate ||
      first.rate->bitsPerSecond == second.rate->bitsPerSecond)
    return "";
  return fmt::format(R"(; for a rate in each direction write [{}, {}, {{rate = "{}", reverse_rate = "{}"}}])",
                     Quoted(first.a), Quoted(first.b), ToString(*first.rate), ToString(*second.rate));
}

void WarnOfOpposedLinks(const std::vector<ListedLink>& links, Warnings& warnings) {
  std::map<std::pair<std::string, std::string>, const ListedLink*> earlier;
  for (const ListedLink& listed : links) {
    earlier[{listed.a, listed.b}] = &listed;
    const auto opposed = earlier.find({listed.b, listed.a});
    if (opposed == earlier.end() || AdviceOnRates(*opposed->second, listed).empty()) continue;
    warnings.push_back(listed.place.Say(
        fmt::format("{} and {} get two parallel links, each of which carries both directions{}",
                    Quoted(listed.a), Quoted(listed.b), AdviceOnRates(*opposed->second, listed))));
  }
}

/// The settings of `first` that `second`, for the same link, leaves with no effect.
std::vector<std::string> ReplacedKeys(const ListedLink& first, const ListedLink& second) {
  // A reverse_rate alone sets one direction, and so can complete an earlier entry.
  const bool rates = second.rate ? first.rate || first.reverseRate
                                 : second.reverseRate && first.reverseRate && first.a == second.a;
  std::vector<std::string> keys;
  for (const auto& [key, both] : {std::pair("rate", rates),
                                  {"delay", first.delay && second.delay},
                                  {"queue", first.queue && second.queue},
                                  {"ecn_threshold", first.ecnThreshold && second.ecnThreshold},
                                  {"ecn_max", first.ecnMax && second.ecnMax},
                                  {"ecn_probability", first.ecnProbability && second.ecnProbability},
                                  {"loss", first.loss && second.loss},
                                  {"cost", first.cost && second.cost}}) {
    if (both) keys.emplace_back(key);
  }
  return keys;
}

}  // namespace

NodeId HostRegistry::Add(const ListedHost& listed, Topology& topology) {
  const NodeId id = topology.AddHost(listed.name);
  Topology::Node& host = topology.GetNode(id);
  host.ip = listed.ip.value_or(host.ip);
  host.mac = listed.mac.value_or(host.mac);
  host.ipGiven = listed.ip.has_value();
  host.macGiven = listed.mac.has_value();
  if (host.mac.IsGroup() || host.mac.bits == 0 || IsSwitchAddress(host.mac)) {
    throw std::invalid_argument(ToString(host.mac) +
                                " is a multicast or reserved address, so a host cannot have it");
  }
  const uint32_t network = host.ip.bits >> 24;
  if (network == 0 || network == 127 || network >= 224) {
    throw std::invalid_argument(ToString(host.ip) + " is not an address that a host can have");
  }
  RequireUnique(host.mac, host.name, m_macs);
  RequireUnique(host.ip, host.name, m_ips);
  return id;
}

void LinkOptions::ApplyTo(Topology::Link& link) const {
  LinkProperties& properties = link.properties;
  properties.rate = rate.value_or(properties.rate);
  if (rate || reverseRate) properties.reverseRate = reverseRate;
  if (!(properties.SlowerRate() < properties.FasterRate())) properties.reverseRate.reset();
  properties.delay = delay.value_or(properties.delay);
  properties.queue = queue.value_or(properties.queue);
  properties.loss = loss.value_or(properties.loss);
  if (ecnThreshold) properties.ecnThreshold = ecnThreshold;
  if (ecnMax) properties.ecnMax = ecnMax;
  properties.ecnProbability = ecnProbability.value_or(properties.ecnProbability);
  if (cost) link.cost = cost;
}

void ListedHost::Declare(Section& section) {
  section.Add("name", name, "The host's name.");
  section.Add("ip", ip, "The host's IPv4 address.");
  section.Add("mac", mac, "The host's MAC address.");
}

ListedHost Codec<ListedHost>::Read(const Value& value) {
  ListedHost host;
  host.place = value.place;
  if (value.kind == Value::Kind::Table) {
    SectionOf(host).ReadInline(value);
  } else {
    host.name = Codec<std::string>::Read(value);
  }
  return host;
}

std::string Codec<ListedHost>::Write(const ListedHost& value) {
  ListedHost host = value;
  return host.ip || host.mac ? SectionOf(host).WriteInline() : Quoted(host.name);
}

void ListedLink::Declare(Section& section) {
  section.Add("rate", rate, "The rate of this link.").Default("the topology's");
  section.Add("reverse_rate", reverseRate, "The rate from the second node to the first.").Default("`rate`");
  section.Add("delay", delay, "The propagation delay of this link.").Default("the topology's");
  section.Add("queue", queue, "The capacity of the queue at each end.").Default("the topology's");
  section.Add("ecn_threshold", ecnThreshold, "The ECN marking threshold at each end.")
      .Default("the topology's");
  section.Add("ecn_max", ecnMax, "The queue length above which every ECN-capable frame is marked.")
      .Default("the topology's");
  section
      .Add("ecn_probability", ecnProbability, 0, 1, "The marking probability at a queue length of `ecn_max`.")
      .Default("the topology's");
  section.Add("loss", loss, 0, 1, "The probability that this link loses a frame.").Default("the topology's");
  section.Add("cost", cost, 1, kHighestCost, "The cost of this link, for schemes that compute paths.")
      .Default("the scheme's");
}

ListedLink Codec<ListedLink>::Read(const Value& value) {
  constexpr std::string_view kForm = R"(a link like ["a", "b"] or ["a", "b", {delay = "5us"}])";
  value.Expect(Value::Kind::Array, kForm);
  if (value.items.size() < 2 || value.items.size() > 3)
    throw std::invalid_argument(fmt::format("expected {}", kForm));
  ListedLink link;
  link.place = value.place;
  link.a = Codec<std::string>::Read(value.items[0]);
  link.b = Codec<std::string>::Read(value.items[1]);
  if (value.items.size() == 3) SectionOf(link).ReadInline(value.items[2]);
  return link;
}

std::string Codec<ListedLink>::Write(const ListedLink& value) {
  ListedLink link = value;
  const std::string options = SectionOf(link).WriteInline();
  return fmt::format("[{}, {}{}]", Quoted(link.a), Quoted(link.b), options == "{}" ? "" : ", " + options);
}

Topology MakeCustom(const std::vector<ListedHost>& hosts, const std::vector<ListedLink>& links,
                    const Cabling& cabling, Warnings& warnings) {
  Topology topology;
  HostRegistry registry;
  for (const ListedHost& listed : hosts) Blaming(listed.place, [&] { registry.Add(listed, topology); });
  const auto node = [&](const std::string& name) {
    const std::optional<NodeId> known = topology.Find(name);
    return known ? *known : topology.AddSwitch(name);
  };
  for (const ListedLink& listed : links) {
    Blaming(listed.place, [&] {
      const NodeId a = node(listed.a);
      const NodeId b = node(listed.b);
      const bool toHost = topology.GetNode(a).isHost || topology.GetNode(b).isHost;
      listed.ApplyTo(topology.GetLink(topology.AddLink(a, b, toHost ? cabling.host : cabling.fabric)));
    });
  }
  WarnOfSlips(hosts, links, topology, warnings);
  WarnOfOpposedLinks(links, warnings);
  return topology;
}

void ApplyOverrides(const std::vector<ListedLink>& overrides, Topology& topology) {
  for (const ListedLink& listed : overrides) {
    for (const LinkId id : Blaming(listed.place, [&] { return topology.LinksBetween(listed.a, listed.b); })) {
      Topology::Link& link = topology.GetLink(id);
      LinkOptions options = listed;
      if (listed.reverseRate && topology.GetNode(link.a).name != listed.a) {
        options.rate = listed.reverseRate;
        options.reverseRate = listed.rate.value_or(link.properties.RateFrom(1));
      }
      options.ApplyTo(link);
    }
  }
}

void WarnOfRepeatedOverrides(const std::vector<ListedLink>& overrides, Warnings& warnings) {
  std::map<std::pair<std::string, std::string>, std::vector<const ListedLink*>> earlier;
  for (const ListedLink& listed : overrides) {
    std::vector<const ListedLink*>& same = earlier[std::minmax(listed.a, listed.b)];
    for (auto other = same.rbegin(); other != same.rend(); ++other) {
      const std::vector<std::string> keys = ReplacedKeys(**other, listed);
      if (keys.empty()) continue;
      warnings.push_back(listed.place.Say(fmt::format(
          "two overrides name the link between {} and {}, so the later {} replaces the earlier in both "
          "directions{}",
          Quoted(listed.a), Quoted(listed.b), fmt::join(keys, " and "), AdviceOnRates(**other, listed))));
      break;
    }
    same.push_back(&listed);
  }
}

}  // namespace weft
