#include "topologies/numbering.h"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

namespace weft {
namespace {

constexpr uint64_t kHighestDatapathId = std::numeric_limits<uint32_t>::max();
constexpr std::string_view kByNames = R"(numbering = "names")";
constexpr std::string_view kOrByOrder = R"(or set numbering = "order")";

uint64_t RequireNumberIn(const std::string& name, std::string_view kind, uint64_t highest) {
  const std::optional<uint64_t> number = NumberIn(name);
  if (number && *number >= 1 && *number <= highest) return *number;
  throw std::invalid_argument(fmt::format(
      "{} needs a number from 1 to {} in the name of each {}, but {} {}; rename it, {}", kByNames, highest,
      kind, Quoted(name), !number ? "has none" : (*number == 0 ? "has 0" : "has a larger one"), kOrByOrder));
}

/// A host that has been given both addresses needs no number.
void FillAddresses(ListedHost& host) {
  constexpr uint32_t kHostNetwork = 10 << 24;
  constexpr uint64_t kHighestHost = (1 << 24) - 2;
  if (host.ip && host.mac) return;
  const uint64_t number = RequireNumberIn(host.name, "host", kHighestHost);
  if (!host.ip) host.ip = {kHostNetwork + static_cast<uint32_t>(number)};
  if (!host.mac) host.mac = {number};
}

/// Who has each number of one kind.
class NumberOwners {
 public:
  /// `what` is the number as a message shows it.
  void Claim(uint64_t number, const std::string& name, const std::string& what) {
    const auto [owner, added] = m_names.emplace(number, name);
    if (added) return;
    throw std::invalid_argument(
        fmt::format("{} takes the first number in a name, so {} and {} would both have {}; give them "
                    "different numbers, {}",
                    kByNames, Quoted(owner->second), Quoted(name), what, kOrByOrder));
  }

 private:
  std::unordered_map<uint64_t, std::string> m_names;
};

class HostNumbering {
 public:
  void Number(ListedHost& host) {
    FillAddresses(host);
    m_ips.Claim(host.ip->bits, host.name, "the address " + ToString(*host.ip));
    m_macs.Claim(host.mac->bits, host.name, "the address " + ToString(*host.mac));
  }

 private:
  NumberOwners m_ips;
  NumberOwners m_macs;
};

}  // namespace

std::vector<uint32_t> DatapathIdsOf(const Topology& topology) {
  std::vector<uint32_t> ids;
  ids.reserve(topology.Nodes().size());
  for (const Topology::Node& node : topology.Nodes()) ids.push_back(node.datapathId);
  uint32_t highest = ids.empty() ? 0 : *std::max_element(ids.begin(), ids.end());
  for (const bool servers : {false, true}) {
    for (NodeId node = 0; node < ids.size(); ++node) {
      if (ids[node] == 0 && topology.Forwards(node) && topology.GetNode(node).isHost == servers)
        ids[node] = ++highest;
    }
  }
  return ids;
}

std::optional<uint64_t> NumberIn(std::string_view name) {
  constexpr std::string_view kDigits = "0123456789";
  const size_t first = name.find_first_of(kDigits);
  if (first == std::string_view::npos) return std::nullopt;
  uint64_t number = 0;
  for (const char digit : name.substr(first, name.find_first_not_of(kDigits, first) - first))
    number = std::min(10 * number + static_cast<uint64_t>(digit - '0'), kHighestDatapathId + 1);
  return number;
}

void NumberByNames(Topology& topology) {
  const size_t servers = topology.ForwarderCount() - topology.SwitchCount();
  NumberOwners switches;
  HostNumbering hosts;
  for (NodeId id = 0; id < topology.Nodes().size(); ++id) {
    Topology::Node& node = topology.GetNode(id);
    if (!node.isHost) {
      node.datapathId =
          static_cast<uint32_t>(RequireNumberIn(node.name, "switch", kHighestDatapathId - servers));
      switches.Claim(node.datapathId, node.name, fmt::format("the datapath id {}", node.datapathId));
      continue;
    }
    ListedHost host{node.name, {}, {}, {}};
    if (node.ipGiven) host.ip = node.ip;
    if (node.macGiven) host.mac = node.mac;
    hosts.Number(host);
    node.ip = *host.ip;
    node.mac = *host.mac;
  }
}

std::vector<ListedHost> NumberedByNames(std::vector<ListedHost> hosts) {
  HostNumbering numbering;
  for (ListedHost& host : hosts) Blaming(host.place, [&] { numbering.Number(host); });
  return hosts;
}

}  // namespace weft
