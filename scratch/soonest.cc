// A balancer of one's own: each frame takes the next hop that will have sent it soonest.
//
//   ./wscript build && build/scratch/soonest run examples/schemes/spray.toml --set forwarding.scheme=soonest

#include "cli/cli.h"
#include "scenario/register-balancer.h"

namespace {

class Soonest : public weft::Balancer {
 public:
  size_t Pick(const weft::Frame& frame, const weft::NextHops& hops) override {
    const auto wait = [&](size_t i) {
      const double bytes = hops.Queue(i) + static_cast<double>(frame.Size());
      return bytes / static_cast<double>(hops.RateOf(i).bitsPerSecond);
    };
    // From a random start, so that ties do not all go to one port.
    size_t best = GetRandom().Below(hops.Count());
    for (size_t i = 0; i < hops.Count(); ++i) {
      if (wait(i) < wait(best)) best = i;
    }
    return best;
  }

  // It keeps nothing that two switches share, so a run may use several threads.
  bool SharesNothing() const override { return true; }
};

}  // namespace

int main(int argc, char** argv) {
  weft::RegisterBalancer<Soonest>("soonest");
  return weft::Main(argc, argv);
}
