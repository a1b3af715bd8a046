#pragma once

#include "openflow/datapath/datapath.h"

namespace weft::of {

/// A switch that is only an OpenFlow datapath. Its port NORMAL is a learning bridge with no spanning tree, as
/// in Open vSwitch, so on a loop it storms.
class OpenFlowSwitch : public Switch, public Datapath::Owner {
 public:
  static ns3::TypeId GetTypeId();
  explicit OpenFlowSwitch(const ControllerSettings& settings = {}) : m_datapath(*this, *this, settings) {}

  Datapath& GetDatapath() override { return m_datapath; }
  uint64_t MostEntries() const override { return m_datapath.MostEntries(); }
  uint64_t Entries() const override { return m_datapath.Entries(); }
  /// The flow entries, and then the addresses that NORMAL has learnt.
  std::optional<std::vector<ListedEntry>> ListEntries() const override;
  Forecast Foresee(const Frame& frame, PortNumber /*in*/, unsigned step) const override {
    const FlowTable* table = m_datapath.FirstTable();
    if (table == nullptr || !table->CanForesee()) return {};
    const uint32_t out = table->Foresee(wire::EthernetOf(frame).destination, step);
    return step < 2 ? Forecast{nullptr, true} : Toward(out);
  }

 protected:
  const Datapath& ReadDatapath() const { return m_datapath; }
  void Receive(FramePtr&& frame, PortNumber in) override { m_datapath.Process(std::move(frame), in); }
  void PowerOn() override { m_datapath.PowerOn(); }
  void PowerOff() override;
  void PortChanged(PortNumber number, bool up) override;
  void Normal(FramePtr&& frame, PortNumber in) override;

 private:
  struct Learnt {
    PortNumber port = 0;
    Duration expires{0};
  };

  Datapath m_datapath;
  FlatTable<Learnt> m_learnt;
};

}  // namespace weft::of
