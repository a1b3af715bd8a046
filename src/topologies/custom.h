#pragma once

// Hosts and links that a scenario lists one by one.

#include <optional>
#include <string>
#include <vector>

#include "settings/section.h"
#include "topologies/generators.h"

namespace weft {

/// The highest cost of a link: the range of IEEE 802.1D's path costs.
constexpr uint64_t kHighestCost = 200'000'000;

struct ListedHost {
  std::string name;
  std::optional<IpAddress> ip;
  std::optional<MacAddress> mac;
  Place place;

  void Declare(Section& section);
};

struct ListedLink {
  std::string a;
  std::string b;
  std::optional<Rate> rate;
  std::optional<Duration> delay;
  std::optional<QueueSize> queue;
  std::optional<QueueSize> ecnThreshold;
  std::optional<double> loss;
  std::optional<uint64_t> cost;
  Place place;

  void Declare(Section& section);
};

WEFT_DECLARE_CODEC(ListedHost, "host");
WEFT_DECLARE_CODEC(ListedLink, "link");

// Both throw InputError at the entry that is wrong.
Topology MakeCustom(const std::vector<ListedHost>& hosts, const std::vector<ListedLink>& links,
                    const Cabling& cabling, Warnings& warnings);
void ApplyOverrides(const std::vector<ListedLink>& overrides, Topology& topology);

}  // namespace weft
