#pragma once

// Hosts and links that a scenario lists one by one.

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "settings/section.h"
#include "topologies/generators.h"

namespace weft {

struct ListedHost {
  std::string name;
  std::optional<IpAddress> ip;
  std::optional<MacAddress> mac;
  Place place;

  void Declare(Section& section);
};

/// Adds hosts, and refuses with std::invalid_argument an address that is taken or that no host can have.
class HostRegistry {
 public:
  NodeId Add(const ListedHost& listed, Topology& topology);

 private:
  std::map<uint64_t, std::string> m_macs;
  std::map<uint64_t, std::string> m_ips;
};

/// Where one link differs from the rest.
struct LinkOptions {
  std::optional<Rate> rate;
  std::optional<Duration> delay;
  std::optional<QueueSize> queue;
  std::optional<QueueSize> ecnThreshold;
  std::optional<double> loss;
  std::optional<uint64_t> cost;
  std::optional<Rate> reverseRate = {};  ///< from the second node to the first
  std::optional<QueueSize> ecnMax = {};
  std::optional<double> ecnProbability = {};

  void ApplyTo(Topology::Link& link) const;
};

struct ListedLink : LinkOptions {
  std::string a;
  std::string b;
  Place place;

  void Declare(Section& section);
};

WEFT_DECLARE_CODEC(ListedHost, "host");
WEFT_DECLARE_CODEC(ListedLink, "link");

// Both throw InputError at the entry that is wrong.
Topology MakeCustom(const std::vector<ListedHost>& hosts, const std::vector<ListedLink>& links,
                    const Cabling& cabling, Warnings& warnings);
void ApplyOverrides(const std::vector<ListedLink>& overrides, Topology& topology);

/// Warns where one entry undoes another.
void WarnOfRepeatedOverrides(const std::vector<ListedLink>& overrides, Warnings& warnings);

}  // namespace weft
