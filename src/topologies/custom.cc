#include "topologies/custom.h"

#include <fmt/format.h>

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

}  // namespace

NodeId HostRegistry::Add(const ListedHost& listed, Topology& topology) {
  const NodeId id = topology.AddHost(listed.name);
  Topology::Node& host = topology.GetNode(id);
  host.ip = listed.ip.value_or(host.ip);
  host.mac = listed.mac.value_or(host.mac);
  host.ipGiven = listed.ip.has_value();
  host.macGiven = listed.mac.has_value();
  if (host.mac.IsGroup() || host.mac.bits == 0 || IsSwitchAddress(host.mac)) {
    throw std::invalid_argument(ToString(host.mac) + " is a group address or a reserved one");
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
  properties.delay = delay.value_or(properties.delay);
  properties.queue = queue.value_or(properties.queue);
  properties.loss = loss.value_or(properties.loss);
  if (ecnThreshold) properties.ecnThreshold = ecnThreshold;
  if (cost) link.cost = cost;
}

void ListedHost::Declare(Section& section) {
  section.Add("name", name, "The host's name.");
  section.Add("ip", ip, "Its IPv4 address.");
  section.Add("mac", mac, "Its MAC address.");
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
  section.Add("rate", rate, "Its rate.").Default("the topology's");
  section.Add("delay", delay, "Its propagation time.").Default("the topology's");
  section.Add("queue", queue, "The queue at each end.").Default("the topology's");
  section.Add("ecn_threshold", ecnThreshold, "The marking threshold at each end.").Default("the topology's");
  section.Add("loss", loss, 0, 1, "The chance that it loses a frame.").Default("the topology's");
  section.Add("cost", cost, 1, kHighestCost, "Its cost, for schemes that compute paths.")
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
  return topology;
}

void ApplyOverrides(const std::vector<ListedLink>& overrides, Topology& topology) {
  for (const ListedLink& listed : overrides) {
    for (const LinkId id : Blaming(listed.place, [&] { return topology.LinksBetween(listed.a, listed.b); })) {
      listed.ApplyTo(topology.GetLink(id));
    }
  }
}

}  // namespace weft
