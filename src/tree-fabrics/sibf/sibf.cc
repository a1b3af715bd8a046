#include "tree-fabrics/sibf/sibf.h"

#include <fmt/format.h>

#include "network/network.h"
#include "sdn-controller/applications/arp-proxy.h"
#include "tree-fabrics/sibf/rack-manager.h"
#include "tree-fabrics/tree-switch.h"

namespace weft::trees {
namespace {

class SibfSwitch final : public TreeSwitch {
 public:
  SibfSwitch(const of::ControllerSettings& settings, const FilterSettings& filter)
      : TreeSwitch(settings), m_filter(filter) {}

  Forecast Foresee(const Frame& frame, PortNumber in, unsigned step) const override {
    if (step > 0) return Toward(Choose(frame, NextNeighbour(frame, in)));
    Prefetch(m_neighbours.data(), m_neighbours.size() * sizeof(Neighbour));
    return {nullptr, true};
  }

 private:
  struct Neighbour {
    BloomFilter mask;
    const PortTable::Ports* ports;
  };

  void Receive(FramePtr&& frame, PortNumber in) override {
    const PortTable::Ports* ports = NextNeighbour(*frame, in);
    if (ports == nullptr) return ToFlowTables(std::move(frame), in);
    SendAmong(std::move(frame), ports);
  }

  /// Only a packet from a neighbour has a filter, and it never goes back there. Null if the filter holds no
  /// other.
  const PortTable::Ports* NextNeighbour(const Frame& frame, PortNumber in) const {
    if (wire::EthernetOf(frame).type != wire::Ethernet::kIpv4 || in >= m_byPort.size() ||
        m_byPort[in] == nullptr)
      return nullptr;
    const BloomFilter filter = BloomFilter::In(frame);
    for (const Neighbour& neighbour : m_neighbours) {
      if (filter.Holds(neighbour.mask) && neighbour.ports != m_byPort[in]) return neighbour.ports;
    }
    return nullptr;
  }

  BloomFilter MaskOf(uint64_t key) const {
    return BloomFilter::Of(SwitchAddress(static_cast<uint32_t>(key)), m_filter);
  }

  void OnTableChanged() override {
    m_neighbours.clear();
    m_byPort.assign(PortCount() + 1U, nullptr);
    for (const uint64_t key : Table().Keys()) {
      const PortTable::Ports* ports = Table().Find(static_cast<PortTable::Key>(key));
      m_neighbours.push_back({MaskOf(key), ports});
      for (const PortNumber port : *ports) m_byPort[port] = ports;
    }
  }

  /// A neighbour's entry is no flow entry, but is shown as the paper has it.
  std::string NameOf(PortTable::Key key) const override {
    const BloomFilter mask = MaskOf(key);
    return fmt::format("table=0,priority=65535,eth_src={0}/{0},eth_dst={1}/{1},actions=output:{2}",
                       ToString(mask.source), ToString(mask.destination), Table().Find(key)->front());
  }

  std::vector<Neighbour> m_neighbours;
  std::vector<const PortTable::Ports*> m_byPort;
  FilterSettings m_filter;
};

}  // namespace

void Sibf::Declare(Section& section) {
  section.Add("bits", m_filter.bits, 8, FilterSettings::kMostBits,
              "The size of the Bloom filter, in bits. The filter replaces the frame's two MAC addresses.");
  section.Add(
      "hashes", m_filter.hashes, 1, 32,
      "The number of hash functions. Each function sets one bit of the filter for each switch on the path.");
}

ns3::Ptr<Switch> Sibf::MakeSwitch(Network& network, NodeId /*node*/) {
  m_filter.seed = network.Settings().seed;
  return ns3::CreateObject<SibfSwitch>(controller, m_filter);
}

/// The rack manager comes first, because a filter can look like a group address.
void Sibf::AddApplications(sdn::Controller& builtIn, Network& /*network*/) {
  m_manager = &builtIn.Add<RackManager>(m_filter);
  builtIn.Add<sdn::ArpProxy>();
}

void Sibf::OnRunEnd(Warnings& warnings) {
  TreeScheme::OnRunEnd(warnings);
  if (m_manager == nullptr || m_manager->GetCounts().refused == 0) return;
  warnings.push_back(
      fmt::format("sibf dropped {} frames because each path that it tried for them had a false positive; "
                  "see forwarding.sibf.bits and forwarding.sibf.hashes",
                  m_manager->GetCounts().refused));
}

std::map<std::string, double> Sibf::Figures() const {
  if (m_manager == nullptr) return {};
  const RackManager::Counts& counts = m_manager->GetCounts();
  return {{"tested_paths", counts.tested}, {"rejected_paths", counts.rejected}};
}

std::optional<TableSizes> Sibf::TableSizesIn(const Survey& survey) const {
  Survey::Entries entries = TalksLeaving(survey);
  for (sdn::SwitchId at = 1; at < entries.size(); ++at) {
    std::set<sdn::SwitchId> neighbours;
    for (const sdn::Hop& hop : survey.GetGraph().HopsFrom(at)) neighbours.insert(hop.to);
    entries[at] += static_cast<double>(neighbours.size() + survey.wiring.HostCounts()[at]);
  }
  return survey.Largest(
      entries, "one for each neighbour; at the edge also one for each own host and each talking pair");
}

std::optional<HeaderSize> Sibf::HeaderSizeIn(const Survey& /*survey*/) const {
  return HeaderSize{0, 0, m_filter.bits};
}

}  // namespace weft::trees
