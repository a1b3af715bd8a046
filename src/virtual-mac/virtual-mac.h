#pragma once

#include "sdn-controller/controlled-scheme.h"
#include "topologies/paths/wiring.h"
#include "virtual-mac/virtual-mac-trees.h"

namespace weft::sdn {

/// A link of a tree in a scenario: ["a", "b"], or ["a", "b", 2] for the second of several.
struct TreeLink {
  std::string a;
  std::string b;
  uint64_t number = 1;
  Place place = {};
};

}  // namespace weft::sdn

namespace weft {
WEFT_DECLARE_CODEC(sdn::TreeLink, "link");
}  // namespace weft

namespace weft::sdn {

class VirtualMacRouting;

/// The [forwarding.virtual-mac] table.
struct VirtualMacSettings {
  enum class Choice { Random, Hops, Load };

  std::vector<std::vector<TreeLink>> trees;
  std::optional<uint64_t> treeCount;
  Choice choice = Choice::Random;
  Duration loadInterval = 100ms;

  void Declare(Section& section);
  /// The trees, given or discovered. Throws InputError for a wrong one, or for a network that the addresses
  /// cannot number.
  std::vector<Graph> TreesFor(const Wiring& wiring, const Origin& origin) const;
};

/// The scheme `virtual-mac` (Scotti, "Balanceamento de Tráfego em LANs Ethernet usando uma abordagem
/// SDN/Openflow"): plain OpenFlow switches, and a controller that runs VirtualMacRouting.
class VirtualMac final : public ControlledScheme {
 public:
  static RegisteredScheme Registration() { return {"virtual-mac", MakeScheme<VirtualMac>, NthStyle(12)}; }
  VirtualMacSettings settings;

  void Declare(Section& section) override { settings.Declare(section); }
  /// Only ARP can tell a host the virtual address of another.
  Carried WhatItCarries() const override { return {false, true, true, false}; }
  std::string WhyNoMoves() const override {
    return "a host's virtual address names its switch, and the other hosts are never told a new address";
  }
  void Check(const SchemeContext& context, Warnings& warnings) override;
  std::map<std::string, double> Figures() const override;
  void CheckFitIn(const Survey& survey, const Origin& origin) const override;
  std::optional<PathModel> PathsIn(const Survey& survey) const override;
  std::optional<TableSizes> TableSizesIn(const Survey& survey) const override;

 private:
  bool IsGivenHosts() const override { return true; }
  bool HasDivisibleSwitches() const override { return true; }
  void AddApplications(Controller& builtIn, Network& network) override;

  const VirtualMacRouting* m_routing = nullptr;
};

}  // namespace weft::sdn
