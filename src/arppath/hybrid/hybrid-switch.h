#pragma once

#include "arppath/arp-path-switch.h"
#include "openflow/datapath/datapath.h"

namespace weft {

/// AOSS's hybrid switch. ARP-Path's own frames come first, then the OpenFlow tables, and on a miss or an
/// output to NORMAL, ARP-Path.
///
/// With `repair = "controller"`, a frame that ARP-Path cannot forward either goes to the controller, which is
/// also told of each host when it is first heard.
class HybridSwitch final : public ArpPathSwitch, public of::Datapath::Owner {
 public:
  // The cookies of its own packet-ins.
  static constexpr uint64_t kMissCookie = 0x6879'6272'0000'0001;
  static constexpr uint64_t kHostCookie = 0x6879'6272'0000'0002;

  static ns3::TypeId GetTypeId();
  explicit HybridSwitch(const ArpPathSettings& settings = {}, const of::ControllerSettings& controller = {});

  of::Datapath& GetDatapath() override { return m_datapath; }
  /// The sums over both kinds of table.
  uint64_t MostEntries() const override { return ArpPathSwitch::MostEntries() + m_datapath.MostEntries(); }
  uint64_t Entries() const override { return ArpPathSwitch::Entries() + m_datapath.Entries(); }

 private:
  void Receive(FramePtr&& frame, PortNumber in) override;
  void Unmatched(FramePtr&& frame, PortNumber in) override { Normal(std::move(frame), in); }
  void Normal(FramePtr&& frame, PortNumber in) override;
  void Repair(FramePtr&& frame, PortNumber in) override;
  void ReportHost(MacAddress host, PortNumber port);

  void PowerOn() override;
  void PowerOff() override;
  void PortChanged(PortNumber number, bool up) override;

  of::Datapath m_datapath;
  bool m_central;
  std::map<uint64_t, PortNumber> m_reported;
};

}  // namespace weft
