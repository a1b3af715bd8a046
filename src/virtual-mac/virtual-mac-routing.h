#pragma once

#include <map>

#include "virtual-mac/virtual-mac-entries.h"
#include "virtual-mac/virtual-mac.h"

namespace weft::sdn {

/// The controller application of `virtual-mac`. It installs every tree ahead of time, and gives a host its
/// tree when it first sends.
///
/// A host whose tree has lost a link moves to one that is whole. Every broken tree is also mended with other
/// links, for the case that none is. The controller must have been given the hosts.
class VirtualMacRouting final : public Application {
 public:
  /// With no `given` trees it discovers them.
  VirtualMacRouting(Controller& controller, VirtualMacSettings settings, std::vector<Graph> given);

  void OnSwitch(SwitchId id) override;
  void OnLinksChanged() override;
  bool OnQuestion(const Question& question) override;
  void OnMessage(SwitchId from, const of::Message& message) override;

  size_t TreeCount() const { return m_trees.size(); }
  /// How often a host has changed its tree.
  uint64_t Moves() const { return m_moves; }

 private:
  struct Member {
    const Host* host;
    size_t index;
    std::optional<size_t> tree = {};
    bool usesVirtual = false;  ///< it has sent a frame that was not to a real address
    std::map<uint64_t, const Host*> realPeers = {};
  };
  struct PortLoad {
    uint64_t total = 0;
    uint64_t recent = 0;  ///< bytes between the last two polls
  };

  vmac::Branching BranchingOf(const Graph& tree, SwitchId at) const;
  void InstallTrees();
  void Send(SwitchId to, std::vector<of::FlowMod> entries);
  void SendEntries(const Member& member);
  size_t Choose(const Member& member) const;
  size_t LeastLoaded(SwitchId from) const;
  void Poll();

  VirtualMacSettings m_settings;
  bool m_discovers;
  Graph m_deployed;
  HostCounts m_hostCounts;
  std::vector<std::vector<PortNumber>> m_hostPorts;
  std::map<uint64_t, Member> m_members;
  std::vector<Graph> m_designs;
  std::vector<Graph> m_trees;  ///< the designs, mended
  std::vector<size_t> m_usable;
  std::vector<std::vector<vmac::Branching>> m_installed;  ///< by switch, and then tree
  std::map<std::pair<SwitchId, uint32_t>, PortLoad> m_loads;
  uint64_t m_moves = 0;
  Alarm m_poll = Alarm::For<&VirtualMacRouting::Poll>(this);
};

}  // namespace weft::sdn
