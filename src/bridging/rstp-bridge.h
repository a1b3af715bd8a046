#pragma once

#include "bridging/bridge.h"

namespace weft {

/// The Rapid Spanning Tree Protocol of IEEE 802.1D-2004, clause 17, whose names the variables have.
///
/// Every bridge sends its own BPDUs, and a neighbour is dead after three are missed. An alternate port takes
/// over from a root port at once. A designated port proposes, and forwards as soon as the bridge below has
/// made its own ports safe and agreed. A change flushes entries as the news spreads.
///
/// All bridges speak RSTP, so there is no migration. A backup port has the role of an alternate one.
/// It is stricter than the standard about stale agreements, which prevents some loops. A count to infinity
/// can still close one for seconds, as it can under the standard.
class RstpBridge final : public Bridge {
 public:
  using Bridge::Bridge;

 private:
  enum class Info : uint8_t { Disabled, Aged, Mine, Received };

  struct PortState {
    PortNumber number = 0;
    Info infoIs = Info::Disabled;
    PriorityVector priority;
    int messageAge = 0;
    Role role = Role::Disabled;
    bool learn = false, forward = false;
    bool proposing = false, proposed = false, agree = false, agreed = false;
    bool sync = false, synced = true, reRoot = false, disputed = false;
    bool newInfo = false;
    bool offerUnsent = false;
    bool tcActive = false;  ///< it has forwarded in its present spell on the tree
    bool tcOwed = false;    ///< a change came while an earlier one was being announced
    // Timers, in seconds left.
    int fdWhile = 0, rrWhile = 0, rcvdInfoWhile = 0, helloWhen = 0, tcWhile = 0;
    uint64_t txCount = 0;
  };

  void PowerOn() override;
  void PowerOff() override;
  void PortChanged(PortNumber number, bool up) override;
  void ReceiveBpdu(const Bpdu& bpdu, PortNumber in) override;
  void Reselect() override;
  bool AnnouncesChange() const override;

  PriorityVector Offer(const PortState& port) const {
    return {m_root, m_rootCost, Id(), PortId(port.number)};
  }
  void Reset(PortNumber number, bool enabled);
  bool ReceiveDesignated(const Bpdu& bpdu, PortState& port);
  void SelectRoles();
  void SetRole(PortState& port, Role role);
  void Update(PortState& port);

  /// Runs the state machines until they rest. The caller then transmits.
  void Settle();
  // Each makes one transition, and returns whether there was one.
  bool StepAgreement(PortState& port);
  bool StepRoot(PortState& port);
  bool StepDesignated(PortState& port);
  bool StepTowardsForwarding(PortState& port);

  void AnnounceChange(PortState& port);
  void PropagateChange(const PortState& from);
  void Transmit(PortState& port);
  void Tick();

  std::vector<PortState> m_states;
  uint64_t m_root = 0;
  uint32_t m_rootCost = 0;
  int m_rootAge = 0;
  Alarm m_tick = Alarm::For<&RstpBridge::Tick>(this);
};

}  // namespace weft
