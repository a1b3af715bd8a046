#pragma once

#include "arppath/arp-path-switch.h"
#include "arppath/hybrid/path-messages.h"
#include "openflow/datapath/datapath.h"

namespace weft {

/// AOSS's hybrid switch. ARP-Path's own frames come first, then the OpenFlow tables, and on a miss or an
/// output to NORMAL, ARP-Path.
///
/// With `repair = "controller"`, a frame that ARP-Path cannot forward either goes to the controller, which is
/// also told of each host when it is first heard. A controller can read and change ARP-Path's table with the
/// messages of path-messages.h.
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
  /// The flow entries, and then ARP-Path's.
  std::optional<std::vector<ListedEntry>> ListEntries() const override;

 private:
  /// The frames to one address that OpenFlow has left to ARP-Path.
  struct Usage {
    uint64_t bytes = 0;
    Duration last{0};
  };

  void Receive(FramePtr&& frame, PortNumber in) override;
  void Unmatched(FramePtr&& frame, PortNumber in) override { Normal(std::move(frame), in); }
  void Normal(FramePtr&& frame, PortNumber in) override;
  void Repair(FramePtr&& frame, PortNumber in) override;
  void ReportHost(MacAddress host, PortNumber port);

  // path-requests.cc
  std::vector<of::Experimenter> AnswerExperimenter(const of::Experimenter& request, of::Role role) override;
  std::vector<of::Experimenter> Report(const PathQuery& query);
  PathOutcome::Code Change(const PathChange& change);
  bool WasIdle(MacAddress address, Duration time) const;

  void PowerOn() override;
  void PowerOff() override;
  void PortChanged(PortNumber number, bool up) override;

  of::Datapath m_datapath;
  bool m_central;
  std::map<uint64_t, PortNumber> m_reported;
  /// Frames from the ports up to this one are counted. It is 0 until a controller asks for the counts, and
  /// shares its test with that for "no port", so that counting costs nothing until then.
  PortNumber m_lastCountedPort = 0;
  Duration m_countedSince = kNever;
  FlatTable<Usage> m_usage;
};

}  // namespace weft
