// A traffic pattern of one's own: a few hosts, drawn from the seed, receive from all the others.
//
//   ./wscript build && build/scratch/hot-spot run examples/compare-schemes/web-search.toml --set
//   traffic.1.pattern=hot-spot

#include <numeric>

#include "cli/cli.h"
#include "traffic/patterns/traffic-pattern.h"

namespace {

using namespace weft;

class HotSpot : public TrafficPattern {
 public:
  // This line gives [[traffic]] a key, with --set, its error messages and its row in `reference`.
  void Declare(Section& section) override {
    section.Add("spots", m_spots, 1, 100, "The hosts that receive.");
  }

  // Weft takes the pairs in order, or draws from them at a `load`.
  PairSet Pairs(const PatternContext& context) const override {
    if (m_spots >= context.hosts.size()) throw std::invalid_argument("spots leaves no host to send");
    std::vector<uint32_t> hosts(context.hosts.size());
    std::iota(hosts.begin(), hosts.end(), 0);
    context.random.Shuffle(hosts);
    std::vector<HostPair> pairs;
    for (size_t sender = m_spots; sender < hosts.size(); ++sender) {
      for (size_t spot = 0; spot < m_spots; ++spot) pairs.push_back({hosts[sender], hosts[spot]});
    }
    return PairSet::Listed(pairs, context.hosts);
  }

 private:
  uint64_t m_spots = 2;
};

}  // namespace

int main(int argc, char** argv) {
  weft::RegisterPattern<HotSpot>("hot-spot");
  return weft::Main(argc, argv);
}
