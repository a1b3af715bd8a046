// RoCE: its times against closed forms, its recovery, DCQCN, and its headers.

#include <ns3/simulator.h>

#include <cmath>

#include "engine/event-loop.h"
#include "hosts/rdma/rate-controls.h"
#include "support/results.h"

namespace weft::test {
namespace {

using testing::AllOf;

/// The seconds for which a RoCE packet occupies a link.
double RoceSeconds(double payload, double bitsPerSecond) {
  return WireSeconds(20 + 8 + 12 + 4 * std::ceil(payload / 4) + 4, bitsPerSecond);
}

constexpr const char* kRoceFabric = R"(
    forwarding.scheme = "ecmp"
    hosts.arp = "static"
    buffer.pfc = true
    [topology]
    kind = "leaf-spine"
    leaves = 2
    spines = 4
    hosts_per_leaf = 4
    rate = "100Gbps"
    ecn_threshold = "100kB"
    ecn_max = "400kB"
    ecn_probability = 0.2
)";

Results OverRoce(const std::string& traffic, Sets sets = {}) {
  sets.insert(sets.begin(), "traffic=[" + traffic + "]");
  return Simulate(kRoceFabric, sets);
}

std::string Transfer(int from, int to, const std::string& more) {
  return fmt::format("{{kind = 'rdma', from = 'h{}', to = 'h{}'{}}},", from, to, more);
}

TEST(Roce, ALoneFlowTakesItsClosedFormAndHasASlowdownOfOne) {
  for (const int size : {1, 1000, 1001, 10'000, 1'234'567}) {
    const Results run = OverRoce(Transfer(1, 5, fmt::format(", size = {}", size)));
    const int full = (size - 1) / 1000;
    const double last = RoceSeconds(size - 1000 * full, 100e9);
    const double header = 4 * 16 * 8 / 100e9;  // of the first packet, on each link
    const double oneWay =
        4e-6 + header + last + (full > 0 ? (full + 3) * RoceSeconds(1000, 100e9) : 3 * last);
    EXPECT_NEAR(run.Flow()["fct_s"], oneWay, 1e-11) << size;
    EXPECT_NEAR(run.Flow()["ideal_fct_s"], oneWay, 1e-11) << size;
    EXPECT_NEAR(run.Flow()["acked_fct_s"], oneWay + 4e-6 + 4 * RoceSeconds(4, 100e9), 1e-9) << size;
    EXPECT_NEAR(run.Flow()["max_rtt_s"],
                8e-6 + header + 4 * (RoceSeconds(std::min(size, 1000), 100e9) + RoceSeconds(4, 100e9)),
                0.01 * 8e-6);
    EXPECT_EQ(run.Flow()["sent_packets"], full + 1);
    EXPECT_NEAR(ReadCsv(run.folder + "/slowdown.csv").at(0)["mean"], 1, 1e-5);
    EXPECT_EQ(run.warnings, "");
  }
}

TEST(Roce, TheIdealTimeIsThatOfALoneFlowOnUnevenLinksToo) {
  for (const char* slow : {"['h1', 'leaf1'", "['leaf1', 'spine1'", "['leaf2', 'h5'"}) {
    for (const int size : {700, 1700, 2700, 90'000}) {
      const Row flow =
          OverRoce(Transfer(1, 5, fmt::format(", size = {}", size)),
                   {"topology.spines=1", fmt::format("topology.overrides=[{}, {{rate = '99Gbps'}}]]", slow)})
              .Flow();
      EXPECT_NEAR(flow["fct_s"], flow["ideal_fct_s"], 1e-10) << slow << size;
    }
  }
}

TEST(Roce, TheSendersOfAHostShareItsPortEqually) {
  const Results run =
      OverRoce(Transfer(1, 2, "") + Transfer(1, 3, "") + Transfer(1, 5, ""), {"duration=1ms"});
  for (const Row& flow : run.flows)
    EXPECT_NEAR(flow["delivered_bytes"], 1000 * 0.001 / RoceSeconds(1000, 100e9) / 3, 25e3);
  EXPECT_LE(run.Link("h1", "leaf1")["max_queue_frames"], 3);
}

TEST(Roce, AnAllReduceTakesItsClosedForm) {
  const Results run =
      OverRoce("{kind = 'rdma', pattern = 'all-reduce', from = ['h1', 'h2', 'h3', 'h4'], size = '4MB'}");
  // Each host also sends an acknowledgement for each packet.
  const double step = 1000 * (RoceSeconds(1000, 100e9) + RoceSeconds(4, 100e9)) + 2e-6;
  EXPECT_NEAR(ReadCsv(run.folder + "/groups.csv").at(0)["completion_s"], 6 * step, 0.01 * 6 * step);
}

TEST(RoceRecovery, GoBackNRepeatsARoundTripForEachLossAndSelectiveRecoveryOnePacket) {
  Sets sets{"topology.overrides=[['leaf2', 'h5', {loss = 0.001}]]", "hosts.rdma.timeout=100us"};
  const std::string flow = Transfer(1, 5, ", size = '100MB'");
  const Results back = OverRoce(flow, sets);
  const double inFlight = back.Flow()["mean_rtt_s"] / RoceSeconds(1000, 100e9);
  ASSERT_TRUE(back.AllCompleted());
  // One in a thousand of the packets that the receiver is waiting for.
  EXPECT_NEAR(back.Flow()["sent_packets"] - 1e5, 100 * inFlight, 0.35 * 100 * inFlight);

  sets.emplace_back("hosts.rdma.recovery=selective");
  const Results selective = OverRoce(flow, sets);
  ASSERT_TRUE(selective.AllCompleted());
  EXPECT_GT(selective.Flow()["lost_packets"], 60);
  // A lost acknowledgement can cost a packet too.
  EXPECT_THAT(selective.Flow()["sent_packets"] - 1e5 - selective.Flow()["lost_packets"],
              AllOf(testing::Ge(0), testing::Lt(40)));
  EXPECT_LT(selective.Flow()["fct_s"] / selective.Flow()["ideal_fct_s"], 1.02);
}

TEST(RoceRecovery, BothDeliverEveryByteOverVeryLossyLinks) {
  for (const char* recovery : {"go-back-n", "selective"}) {
    const Results run = OverRoce("{kind = 'rdma', pattern = 'random', size = 54321, load = 0.5, flows = 200}",
                                 {"topology.loss=0.03", "hosts.rdma.timeout=50us", "forwarding.scheme=spray",
                                  std::string("hosts.rdma.recovery=") + recovery});
    EXPECT_TRUE(run.AllCompleted()) << recovery;
    EXPECT_EQ(run["/delivered_bytes"], 200 * 54321) << recovery;
  }
}

TEST(RoceRecovery, OnlySelectiveRecoveryTakesSprayedPacketsInAnyOrder) {
  Sets sets{"forwarding.scheme=spray", "topology.overrides=[['leaf1', 'spine1', {delay = '3us'}]]",
            "hosts.rdma.timeout=100us"};
  const std::string flow = Transfer(1, 5, ", size = '1MB'");
  EXPECT_GT(OverRoce(flow, sets).Flow()["sent_packets"], 3000);
  sets.emplace_back("hosts.rdma.recovery=selective");
  const Row selective = OverRoce(flow, sets).Flow();
  EXPECT_GT(selective["reordered_packets"], 100);
  EXPECT_EQ(selective["sent_packets"], 1000);
}

TEST(RoceRecovery, ABrokenPathIsProbedAndNotFlooded) {
  const std::string cut = "{at = '100us', link_down = ['leaf2', 'h5'], silent = true}";
  const std::string flow = Transfer(1, 5, ", size = '20MB'");
  const Results mended = OverRoce(
      flow, {"event=[" + cut + ", {at = '1s', link_up = ['leaf2', 'h5']}]", "hosts.rdma.timeout=1ms"});
  EXPECT_TRUE(mended.AllCompleted());
  EXPECT_EQ(mended.Flow()["timeouts"], 10);  // after 1, 3, 7, ... 1023 ms
  EXPECT_NEAR(mended.Flow()["sent_packets"], 20'000 + 0.001 / RoceSeconds(1000, 100e9), 200);

  const Results lost = OverRoce(flow, {"event=[" + cut + "]", "hosts.give_up=2s"});
  EXPECT_EQ(lost.Flow().Text("status"), "failed");
  EXPECT_THAT(lost.warnings, HasSubstr("left no path"));
}

TEST(RoceRecovery, AFlowGoesOnAfterArpHasGivenUpInTheMiddleOfIt) {
  const Results run =
      OverRoce(Transfer(1, 5, ", size = '20MB'"), {"hosts.arp=dynamic",
                                                   "event=[{at = '100us', link_down = ['h1', 'leaf1']}, "
                                                   "{at = '5s', link_up = ['h1', 'leaf1']}]"});
  EXPECT_TRUE(run.AllCompleted());
  EXPECT_LT(run.Flow()["fct_s"], 11);
}

TEST(Roce, AFlowEndsWithEitherOfItsHosts) {
  for (const char* host : {"h1", "h5"}) {
    const Results run = OverRoce(
        Transfer(1, 5, ", size = '20MB'") + Transfer(1, 5, ", size = '1MB', start = '5ms'"),
        {fmt::format("event=[{{at = '1ms', host_down = '{0}'}}, {{at = '2ms', host_up = '{0}'}}]", host)});
    EXPECT_EQ(run.flows[0].Text("status"), "failed");
    EXPECT_EQ(run.flows[1].Text("status"), "completed");
    EXPECT_THAT(run.warnings, HasSubstr("1 of 2 flows ended with a host_down"));
  }
}

TEST(Roce, AFlowWaitsForArpAndThenRunsAtTheLineRate) {
  const Results run = OverRoce(Transfer(1, 5, ", size = '1MB'"), {"hosts.arp=dynamic"});
  EXPECT_NEAR(run.Flow()["arp_wait_s"], 8 * (1e-6 + WireSeconds(28, 100e9)), 1e-9);
  EXPECT_NEAR(run.Flow()["fct_s"], run.Flow()["arp_wait_s"] + run.Flow()["ideal_fct_s"], 1e-9);
  EXPECT_EQ(run.Flow()["sent_packets"], 1000);
}

TEST(Roce, AnEndlessFlowStopsOnTime) {
  const Results run = OverRoce(Transfer(1, 5, ", stop = '1ms'"));
  EXPECT_TRUE(run.AllCompleted());
  EXPECT_NEAR(run.Flow()["delivered_bytes"], 1000 * 0.001 / RoceSeconds(1000, 100e9), 2000);
}

TEST(Roce, AControlForTcpGivesItAWindow) {
  const std::string flows = Transfer(2, 1, "") + Transfer(3, 1, "");
  const Results run =
      OverRoce(flows, {"hosts.rdma.congestion_control=dctcp",
                       "topology.ecn_max=", "topology.ecn_probability=", "duration=10ms", "warmup=5ms"});
  // DCTCP keeps the queue near its threshold.
  EXPECT_NEAR(run.Link("leaf1", "h1")["mean_queue_bytes"], 100e3, 25e3);
  EXPECT_GT(run.Link("leaf1", "h1")["utilization"], 0.99);
}

/// DCQCN as its description reads, with a step for each tick of each timer. Times are in microseconds.
class TickingDcqcn {
 public:
  explicit TickingDcqcn(bool clamp) : m_clamp(clamp) {}

  void Notify() {
    m_marked = m_age >= 0;
    m_cutDue = true;
    m_age = std::max(m_age, 0);
  }
  void Tick();

  double rate = 100e9;

 private:
  bool m_clamp;
  int m_age = -1;
  int m_sinceCut = -1;
  int m_rises = 0;
  bool m_marked = false;
  bool m_cutDue = false;
  double m_alpha = 1;
  double m_target = 100e9;
};

void TickingDcqcn::Tick() {
  if (m_age < 0) return;
  m_alpha += (std::exchange(m_marked, false) ? 1 - m_alpha : -m_alpha) / 256;
  if (++m_age % 4 == 0 && std::exchange(m_cutDue, false)) {
    if (m_clamp || m_rises > 0) m_target = rate;
    rate = std::max(rate * (1 - m_alpha / 2), 100e6);
    m_sinceCut = m_rises = 0;
  } else if (m_sinceCut >= 0 && ++m_sinceCut % 300 == 0) {
    if (m_rises > 0) m_target = std::min(m_target + (m_rises == 1 ? 40e6 : 100e6), 100e9);
    rate = (rate + m_target) / 2;
    ++m_rises;
  }
}

TEST(Dcqcn, AgreesWithAModelThatRunsEveryTimer) {
  for (const bool clamp : {false, true}) {
    UseScheduler("wheel");
    HostSettings hosts;
    hosts.rdma.clampTarget = clamp;
    hosts.Resolve({1500, 8us, Gbps(100)});
    hosts = SettingsForRdma(hosts);
    const std::unique_ptr<CongestionControl> control = MakeRdmaControl(hosts);
    const double share = 1000.0 / 1082 / 8;
    TickingDcqcn model(clamp);
    Random random(1, "marks");
    CongestionWindow window;
    control->Pace(window, 100e9 * share);
    int changes = 0;
    bool marking = false;
    for (int tick = 0; tick < 100'000; ++tick) {
      if (random.Below(marking ? 10 : 1500) == 0) marking = !marking;
      if (marking && random.Below(3) == 0) {
        model.Notify();
        control->Observe({1000, 0, 0, true, 8us});
      }
      ns3::Simulator::Stop(ToTime(1us));
      ns3::Simulator::Run();
      model.Tick();
      if (random.Below(100) != 0) continue;
      const double before = window.pacingRate;
      control->Pace(window, 100e9 * share);
      ASSERT_NEAR(window.pacingRate / share, model.rate, 1e-9 * model.rate) << tick;
      changes += window.pacingRate != before ? 1 : 0;
    }
    EXPECT_GT(changes, 100);
    ns3::Simulator::Destroy();
  }
}

TEST(Dcqcn, FlowsThatStartApartConvergeToEqualRates) {
  std::string flows;
  for (int i = 0; i < 3; ++i) flows += Transfer(2 + i, 1, fmt::format(", start = '{}ms'", 5 * i));
  const Results run = OverRoce(flows, {"duration=300ms", "warmup=200ms", "output.interval=1ms",
                                       "watch=[{flow = 1}, {flow = 2}, {flow = 3}]"});
  std::array<double, 3> throughputs{};
  std::array<double, 3> rates{};
  for (const Row& row : ReadCsv(run.folder + "/flow-series.csv")) {
    if (row["time_s"] < 0.2) continue;
    throughputs.at(static_cast<size_t>(row["flow"]) - 1) += row["throughput_bps"] / 100;
    rates.at(static_cast<size_t>(row["flow"]) - 1) += row["rate_bps"] / 100;
  }
  const double fair = 100e9 * 1000 / 1082 / 3;
  EXPECT_THAT(throughputs, testing::Each(testing::DoubleNear(fair, 0.1 * fair)));
  EXPECT_THAT(rates, testing::Each(testing::DoubleNear(fair, 0.1 * fair)));
  EXPECT_LT(run.Link("leaf1", "h1")["mean_queue_bytes"], 400e3);
  EXPECT_EQ(run["/pfc/pauses"], 0);
}

TEST(Roce, TsharkDecodesItsHeadersAndItsNotificationsKeepTheirInterval) {
  REQUIRE_JUDGE("tshark", "--version");
  const Results run = OverRoce(
      Transfer(2, 1, ", size = 2000001") + Transfer(3, 1, ", size = '2MB'") + Transfer(2, 4, ", size = 3"),
      {"output.pcap=['h2']", "hosts.rdma.cnp_interval=20us", "hosts.rdma.congestion_control=none",
       "topology.overrides=[['leaf1', 'h1', {loss = 0.002}]]", "hosts.rdma.timeout=1ms", "duration=20ms"});
  const std::string capture = run.folder + "/pcap/h2.pcap";
  const auto count = [&](const std::string& filter) { return Dissect(capture, {"-Y", filter}).size(); };
  EXPECT_EQ(count("_ws.malformed || _ws.expert || ip.checksum.status != 1 || (ip && !infiniband.bth)"), 0U);
  EXPECT_EQ(count("infiniband.bth.opcode <= 8 && infiniband.bth.destqp == 2 && ip.dsfield == 0x62"),
            run.Flow()["sent_packets"]);
  EXPECT_GE(count("infiniband.bth.opcode == 8 && infiniband.bth.psn == 2000 && infiniband.bth.padcnt == 3"),
            1U);
  EXPECT_EQ(count("infiniband.bth.opcode == 10 && infiniband.bth.padcnt == 1 && infiniband.reth.dmalen == 3"),
            1U);
  EXPECT_GE(
      count("infiniband.aeth.syndrome.opcode == 0 && infiniband.aeth.msn == 1 && infiniband.bth.psn == 2000"),
      1U);
  EXPECT_GE(count("infiniband.aeth.syndrome.opcode == 3 && infiniband.aeth.syndrome.error_code == 0"), 1U);

  const auto notified = Dissect(
      capture, {"-Y", "infiniband.aeth && frame[46] == 40", "-T", "fields", "-e", "frame.time_relative"});
  ASSERT_GT(notified.size(), 5U);
  for (size_t i = 1; i < notified.size(); ++i)
    EXPECT_GT(std::stod(notified[i]) - std::stod(notified[i - 1]), 19.5e-6);
}

TEST(Roce, ItsSettingsAreCheckedAndSaved) {
  const std::string text = StarOf(2) + "traffic = [{kind = 'rdma', from = 'h1', to = 'h2', size = '1MB'}]\n";
  for (const auto& [line, cause] : std::vector<std::pair<std::string, std::string>>{
           {"hosts.stack = 'ns3'", "ns-3's hosts have no RDMA"},
           {"hosts.rdma.payload = 4096", "the most is 1440"},
           {"hosts.rdma.payload = 999", "not a multiple of 4"},
           {"hosts.rdma.congestion_control = 'dcqnc'", "dcqcn"}}) {
    EXPECT_THAT(Refusal(text + line), AllOf(HasSubstr("s.toml:3"), HasSubstr(cause)));
  }
  const Results run = Simulate(text, {"hosts.rdma.payload=512", "buffer.pfc=true"});
  EXPECT_THAT(run.warnings, HasSubstr("dcqcn gets no marks without topology.ecn_threshold"));
  const auto files = FilesOf(run.folder);
  EXPECT_EQ(FilesOf(Simulate(files.at("scenario.toml")).folder), files);
  EXPECT_THAT(Simulate(text, {"hosts.rdma.payload=512", "traffic.1.kind=tcp"}).warnings,
              HasSubstr("[hosts.rdma] has no effect"));
}

}  // namespace
}  // namespace weft::test
