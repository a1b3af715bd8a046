#pragma once

#include <vector>

#include "bridging/bpdu.h"
#include "bridging/spanning-tree.h"
#include "engine/flat-table.h"
#include "fabric/switch.h"

namespace weft {

/// The learning bridge of IEEE 802.1D, clause 7. A subclass runs the protocol that gives each port its role
/// and state.
class Bridge : public Switch {
 public:
  enum class Role : uint8_t { Disabled, Root, Designated, Alternate };
  enum class State : uint8_t { Discarding, Listening, Learning, Forwarding };

  struct PortSetup {
    uint32_t cost = 1;
    bool edge = false;    ///< it leads to a host, so it may forward at once
    bool toStub = false;  ///< it leads to a server that has other links too; see StubBridge
  };

  static ns3::TypeId GetTypeId();
  explicit Bridge(const SpanningTreeSettings& settings) : m_settings(settings) {}

  /// Call once the ports have been added.
  void Configure(uint16_t priority, const std::vector<PortSetup>& ports);
  void SetCost(PortNumber port, uint32_t cost);
  /// Starts a port afresh, as a loss and return of carrier would.
  void Replug(PortNumber port) { PortChanged(port, true); }
  Role RoleOf(PortNumber port) const { return m_tree[port].role; }
  /// Whether the tree here has stood still for a while, with no change being announced.
  bool IsSettled() const;

  uint64_t MostEntries() const override { return m_mostEntries; }
  std::optional<std::vector<ListedEntry>> ListEntries() const override;
  std::vector<PortStatus> PortStatuses() const override;

 protected:
  virtual void ReceiveBpdu(const Bpdu& bpdu, PortNumber in) = 0;
  /// A port's cost has changed.
  virtual void Reselect() = 0;
  virtual bool AnnouncesChange() const = 0;

  const SpanningTreeSettings& Settings() const { return m_settings; }
  uint64_t Id() const { return m_id; }
  static uint16_t PortId(PortNumber port) { return 0x8000 | port; }
  const PortSetup& SetupOf(PortNumber port) const { return m_tree[port].setup; }
  State StateOf(PortNumber port) const { return m_tree[port].state; }
  void SetStatus(PortNumber port, Role role, State state);

  /// In a stub: the address of its server.
  MacAddress ServerAddress() const { return GetPort(PortCount()).Peer()->Mac(); }

  void SendBpdu(PortNumber out, Bpdu::Type type, uint8_t flags, const PriorityVector& vector, Duration age);
  /// Forgets the addresses that were learnt on a port.
  void Flush(PortNumber port) {
    ++m_tree[port].flushes;
    m_countExactUntil = 0s;
  }
  void SetAgeing(Duration time);
  void PowerOff() override;

 private:
  struct TreePort {
    PortSetup setup;
    Role role = Role::Disabled;
    State state = State::Discarding;
    uint32_t flushes = 0;
  };
  struct Entry {
    Duration seen{0};
    uint32_t flushes = 0;  ///< of its port, when it was learnt
    PortNumber port = 0;
  };

  void Receive(FramePtr&& frame, PortNumber in) final;
  void Learn(MacAddress source, PortNumber in);
  bool IsAlive(const Entry& entry) const;
  PortStatus StatusOf(PortNumber port) const;

  SpanningTreeSettings m_settings;
  uint64_t m_id = 0;
  std::vector<TreePort> m_tree;  ///< from 1
  std::vector<PortNumber> m_forwarding;
  Duration m_lastChange{0};
  FlatTable<Entry> m_entries;
  Duration m_ageing = m_settings.ageingTime;
  Duration m_forgottenBefore{0};
  uint64_t m_mostEntries = 0;
  uint64_t m_aliveAtMost = 0;
  Duration m_countExactUntil{0};
};

}  // namespace weft
