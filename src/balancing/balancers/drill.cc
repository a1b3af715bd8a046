#include "balancing/balanced.h"
#include "balancing/balancers/balancers.h"

namespace weft::balancers {
namespace {

/// Each frame takes the shortest queue among a few drawn ports and the last best one (Ghorbani et al.,
/// "DRILL: Micro Load Balancing for Low-latency Data Center Networks").
class DrillBalancer final : public Balancer {
 public:
  size_t Pick(const Frame& /*frame*/, const NextHops& hops) override {
    size_t best = GetRandom().Below(hops.Count());
    double least = hops.Queue(best);
    const auto consider = [&](size_t candidate) {
      const double queue = hops.Queue(candidate);
      best = queue < least ? candidate : best;
      least = std::min(queue, least);
    };
    for (uint64_t drawn = 1; drawn < m_samples; ++drawn) consider(GetRandom().Below(hops.Count()));
    if (!m_remembers) return best;
    uint32_t& remembered = m_lastBest[hops.Id()];
    consider(remembered);
    remembered = static_cast<uint32_t>(best);
    return best;
  }

  void Forget() override { m_lastBest = {}; }

  void Declare(Section& section) override {
    section.Add("samples", m_samples, 1, 1000,
                "How many ports are chosen at random for each frame. The frame takes the port with the "
                "shortest queue.");
    section.Add("memory", m_remembers, "If true, the best port for the previous frame is also a candidate.");
  }
  bool SharesNothing() const override { return true; }

 private:
  uint64_t m_samples = 2;
  bool m_remembers = true;
  FlatTable<uint32_t> m_lastBest;  ///< for each set of next hops, an index in it
};

}  // namespace

RegisteredScheme Drill() { return {"drill", MakeScheme<Balanced<DrillBalancer>>, NthStyle(16)}; }

}  // namespace weft::balancers
