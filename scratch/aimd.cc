// A congestion control of one's own: additive increase and multiplicative decrease with any two constants
// (Yang and Lam, "General AIMD Congestion Control"). The defaults are their TCP-friendly pair.
//
//   ./wscript build && build/scratch/aimd run examples/compare-schemes/web-search.toml --set hosts.tcp=aimd

#include "cli/cli.h"
#include "hosts/tcp/congestion-control.h"

namespace {

using namespace weft;

// Each connection gets a copy of the object that read the settings, so members can hold its state.
class Aimd : public CongestionControl {
 public:
  // Each line gives [hosts] a key, with --set, its error messages and its row in `reference`.
  void Declare(Section& section) override {
    section.Add("increase", m_increase, 0.01, 100, "The segments that the window gains in each round trip.");
    section.Add("decrease", m_decrease, 0.01, 0.99, "The share of the window that is left after a loss.");
  }

  void OnNewConnection(const HostSettings& settings) override {
    m_mss = static_cast<double>(settings.mss->count);
  }

  void Grow(CongestionWindow& window, const Ack& ack) override {
    const double counted = std::min(static_cast<double>(ack.bytes), m_mss);
    const bool slowStart = window.size < window.threshold;
    window.size += slowStart ? counted : m_increase * counted * m_mss / window.size;
  }

  double AfterLoss(const CongestionWindow& /*window*/, double flight, bool /*timeout*/) override {
    return flight * m_decrease;
  }

 private:
  double m_increase = 0.31;
  double m_decrease = 0.875;
  double m_mss = 0;
};

}  // namespace

int main(int argc, char** argv) {
  weft::RegisterCongestionControl<Aimd>("aimd");
  return weft::Main(argc, argv);
}
