// A scheme of one's own: random packet spraying (Dixit et al., "On the Impact of Packet Spraying in Data
// Center Networks"). Each frame takes any of the shortest paths, which evens out the load and reorders flows.
// It shows all the parts of a scheme, and takes the place of the built-in one. A rule that only chooses among
// shortest paths needs much less; see soonest.cc. Registering it gives it the whole command line:
//
//   ./wscript build && build/scratch/spray run examples/compare-schemes/web-search.toml --set
//   forwarding.scheme=spray

#include <ns3/simulator.h>

#include <algorithm>
#include <memory>

#include "balancing/ecmp-routes.h"
#include "cli/cli.h"
#include "engine/event-loop.h"
#include "fabric/wire/headers.h"
#include "scenario/schemes.h"

namespace {

using namespace weft;

class SpraySwitch : public Switch {
 public:
  void SetRoutes(EcmpRoutes& routes, NodeId node) {
    m_routes = &routes;
    m_index = routes.IndexOf(node);
  }

  uint64_t MostEntries() const override { return m_routes->HostCount(); }
  std::optional<std::vector<ListedEntry>> ListEntries() const override {
    return m_routes->ListEntries(m_index);
  }

 private:
  // Every frame must leave through Send, Flood, Consume or Drop. The run fails if one goes missing.
  void Receive(FramePtr&& frame, PortNumber in) override {
    const MacAddress destination = wire::EthernetOf(*frame).destination;
    if (destination.IsGroup()) {
      const std::vector<PortNumber>& tree = m_routes->TreePorts(m_index);
      const bool onTree = std::count(tree.begin(), tree.end(), in) > 0;
      if (onTree) return Flood(std::move(frame), in, tree);
      return Drop(std::move(frame), DropReason::Blocked);
    }
    const EcmpRoutes::Ports ports = m_routes->NextHops(m_index, destination);
    if (ports.count == 0) return Drop(std::move(frame), DropReason::NoRoute);
    // The switch's own stream follows from the scenario's seed, so the run can be repeated.
    Send(std::move(frame), ports.first[GetRandom().Below(ports.count)]);
  }

  EcmpRoutes* m_routes = nullptr;
  uint32_t m_index = 0;
};

class Spray : public Scheme {
 public:
  // This one line gives [forwarding.spray] its key, --set, its error messages and its row in `reference`.
  void Declare(Section& section) override {
    section.Add("reroute_delay", m_rerouteDelay, "From a link's change until the routes reflect it.");
  }

  ns3::Ptr<Switch> MakeSwitch(Network& /*network*/, NodeId /*node*/) override {
    return ns3::CreateObject<SpraySwitch>();
  }

  void Prepare(Network& network) override {
    m_routes = std::make_unique<EcmpRoutes>(network);
    for (const NodeId node : network.Forwarders()) {
      static_cast<SpraySwitch*>(network.GetSwitch(node))->SetRoutes(*m_routes, node);
    }
  }

  void LinkChanged(Network& /*network*/, LinkId link) override {
    ns3::Simulator::Schedule(ToTime(m_rerouteDelay), [this, link] { m_routes->Reconsider(link); });
  }

  // These two give the scheme its rows in `analyze`.
  std::optional<PathModel> PathsIn(const Survey& survey) const override { return survey.EvenSplit(); }
  std::optional<TableSizes> TableSizesIn(const Survey& survey) const override {
    return survey.InEverySwitch(survey.HostCount(), "one for each host");
  }

 private:
  Duration m_rerouteDelay = 50ms;
  std::unique_ptr<EcmpRoutes> m_routes;
};

}  // namespace

int main(int argc, char** argv) {
  weft::RegisterScheme<Spray>("spray");
  return weft::Main(argc, argv);
}
