#pragma once

#include <deque>

#include "bridging/bridge.h"

namespace weft {

/// The Spanning Tree Protocol of IEEE 802.1D-1998, clause 8.
///
/// The root sends a BPDU each hello time, and other bridges pass it on. Each port keeps the best that it has
/// heard until that reaches the maximum age. A port that joins the tree listens and then learns, for a
/// forward delay each. A change is notified to the root, which then has all bridges age their entries
/// quickly.
class StpBridge final : public Bridge {
 public:
  using Bridge::Bridge;

 private:
  struct PortState {
    PortState(StpBridge& owner, PortNumber index) : bridge(owner), number(index) {}
    void OnMessageAge() { bridge.Expire(number); }
    void OnForwardDelay() { bridge.Advance(number); }
    void OnHold() { bridge.SendConfiguration(number); }

    StpBridge& bridge;
    PortNumber number;
    bool enabled = false;
    bool acknowledge = false;
    PriorityVector designated;  ///< the best that is known for the link
    Duration born{0};           ///< when that left the root, by its message age
    Duration heldUntil{0};
    Alarm messageAge = Alarm::For<&PortState::OnMessageAge>(this);
    Alarm forwardDelay = Alarm::For<&PortState::OnForwardDelay>(this);
    Alarm hold = Alarm::For<&PortState::OnHold>(this);
  };

  void PowerOn() override;
  void PowerOff() override;
  void PortChanged(PortNumber number, bool up) override;
  void ReceiveBpdu(const Bpdu& bpdu, PortNumber in) override;
  void Reselect() override;
  bool AnnouncesChange() const override { return m_changing || m_changeDetected; }

  PortState& At(PortNumber number) { return m_states[number - 1U]; }
  PriorityVector Offer(PortNumber number) const { return {m_root, m_rootCost, Id(), PortId(number)}; }
  bool IsDesignated(PortNumber number) { return At(number).designated.bridge == Id(); }
  void Reset(PortNumber number, bool enabled);
  void SelectRoot();
  void SelectState(PortNumber number);
  void Expire(PortNumber number);
  void Advance(PortNumber number);

  void OnHello();
  void SendConfigurations();
  void SendConfiguration(PortNumber number);
  void DetectChange();
  void Notify();
  void EndChange();
  void SetChanging(bool changing);

  std::deque<PortState> m_states;
  uint64_t m_root = 0;
  uint32_t m_rootCost = 0;
  PortNumber m_rootPort = 0;  ///< 0 at the root
  bool m_changeDetected = false;
  bool m_changing = false;
  Alarm m_hello = Alarm::For<&StpBridge::OnHello>(this);
  Alarm m_notify = Alarm::For<&StpBridge::Notify>(this);
  Alarm m_changeEnds = Alarm::For<&StpBridge::EndChange>(this);
};

}  // namespace weft
