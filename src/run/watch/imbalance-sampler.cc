#include "run/watch/imbalance-sampler.h"

#include <cmath>

#include "topologies/paths/partition.h"

namespace weft {
namespace {

constexpr Duration kImbalanceWindow = 100us;
constexpr size_t kMostSwitchesAtOnce = 16;

}  // namespace

std::vector<ImbalanceSampler::Uplinks> ImbalanceSampler::UplinksOfEachSwitch(const Network& network) {
  const Topology& topology = network.GetTopology();
  const std::vector<uint32_t> tiers = TiersOf(topology);
  std::vector<Uplinks> switches;
  for (NodeId node = 0; node < tiers.size(); ++node) {
    if (topology.GetNode(node).isHost) continue;
    Uplinks uplinks;
    for (const Topology::Attachment& port : topology.GetNode(node).ports) {
      if (tiers[port.peer] > tiers[node]) uplinks.push_back({&network.PortOf(port.direction)});
    }
    if (uplinks.size() > 1) switches.push_back(std::move(uplinks));
  }
  return switches;
}

ImbalanceSampler::ImbalanceSampler(const Network& network, SampleTimes::Period period)
    : m_switches(UplinksOfEachSwitch(network), kMostSwitchesAtOnce,
                 Random(network.Settings().seed, "sampled switches")),
      m_times(period, kImbalanceWindow, Random(network.Settings().seed, "imbalance samples")) {
  if (!m_switches.Empty()) m_open.Set(m_times.Next(kImbalanceWindow));
}

void ImbalanceSampler::OpenWindow() {
  m_switches.ForEach([](Uplinks& uplinks) {
    for (Uplink& uplink : uplinks) uplink.bytesBefore = uplink.port->Counters().flowBytes;
  });
  m_close.Set(Now() + kImbalanceWindow);
}

void ImbalanceSampler::CloseWindow() {
  m_switches.ForEach([this](const Uplinks& uplinks) { Measure(uplinks); });
  m_switches.Advance();
  m_open.Set(m_times.Next(kImbalanceWindow));
}

void ImbalanceSampler::Measure(const Uplinks& uplinks) {
  double least = INFINITY;
  double most = 0;
  double sum = 0;
  double working = 0;
  for (const auto& [port, bytesBefore] : uplinks) {
    if (!port->HasCarrier()) continue;
    // A link that is twice as fast should carry twice as much.
    const double load = static_cast<double>(port->Counters().flowBytes - bytesBefore) /
                        static_cast<double>(port->GetRate().bitsPerSecond);
    least = std::min(least, load);
    most = std::max(most, load);
    sum += load;
    ++working;
  }
  if (working > 1 && sum > 0)
    m_hundredths.Add(std::llround(100 * (most - least) * working / sum), m_times.Weight());
}

std::optional<std::string> ImbalanceSampler::Table() const {
  if (m_switches.Empty()) return std::nullopt;
  return m_hundredths.Table("imbalance", 100);
}

}  // namespace weft
