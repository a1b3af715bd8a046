// A topology of one's own: a hypercube, in which two switches are linked if their numbers differ in one bit.
//
//   ./wscript build && build/scratch/hypercube topo examples/compare-schemes/web-search.toml --set
//   topology.kind=hypercube

#include "cli/cli.h"
#include "topologies/topology-generator.h"

namespace {

using namespace weft;

class Hypercube : public TopologyGenerator {
 public:
  // Each line gives [topology] a key, with --set, its error messages and its row in `reference`.
  void Declare(Section& section) override {
    section.Add("dimensions", m_dimensions, 1, 14, "Links from each switch to others.");
    section.Add("hosts_per_switch", m_hostsPerSwitch, 0, 1000, "Hosts on each switch.");
  }

  Topology Generate(const TopologyContext& context) const override {
    Topology topology;
    std::vector<NodeId> switches;
    for (uint64_t number = 0; number < uint64_t{1} << m_dimensions; ++number) {
      const NodeId node = switches.emplace_back(topology.AddSwitch("s" + std::to_string(number + 1)));
      for (uint64_t i = 0; i < m_hostsPerSwitch; ++i) {
        const NodeId host = topology.AddHost("h" + std::to_string(topology.Hosts().size() + 1));
        topology.AddLink(host, node, context.cabling.host);
      }
      for (uint64_t bit = 1; bit <= number; bit *= 2) {
        if ((number & bit) != 0) topology.AddLink(switches[number - bit], node, context.cabling.fabric);
      }
    }
    return topology;
  }

 private:
  uint64_t m_dimensions = 3;
  uint64_t m_hostsPerSwitch = 1;
};

}  // namespace

int main(int argc, char** argv) {
  weft::RegisterTopology<Hypercube>("hypercube");
  return weft::Main(argc, argv);
}
