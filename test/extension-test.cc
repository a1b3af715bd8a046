// Schemes, topologies, patterns and congestion controls of a user's own.

#include <sys/wait.h>
#include <unistd.h>

#include <cmath>
#include <set>

#include "report/io/run-summary.h"
#include "support/study.h"
#include "weft.h"

namespace weft::test {
namespace {

using testing::AllOf;
using testing::Not;

/// What a test registers must not reach the other tests.
void InOwnProcess(const std::function<void()>& body) {
  std::fflush(nullptr);
  const pid_t child = fork();
  if (child == 0) {
    EXPECT_NO_THROW(body());
    std::fflush(nullptr);
    _exit(testing::Test::HasFailure() ? 1 : 0);
  }
  int status = -1;
  waitpid(child, &status, 0);
  EXPECT_EQ(status, 0);
}

/// The programs of scratch/, as a user runs them.
class Scratch : public StudyTest {
 protected:
  Finished Try(const std::string& program, const std::string& command, const std::string& scenario,
               const Words& more = {}) const {
    Words words{InBuild("scratch/" + program), command, folder.Write("own.toml", scenario)};
    words.insert(words.end(), more.begin(), more.end());
    return Execute(words, folder.Path());
  }

  /// Also checks that the saved scenario repeats the run.
  Results ResultsOf(const std::string& program, const std::string& scenario) {
    const std::string out = folder / fmt::format("out{}", ++m_runs);
    const Finished done = Try(program, "run", scenario, {"--out", out, "--no-report"});
    EXPECT_EQ(done.status, 0) << done.err;
    Try(program, "run", ReadBytes(out + "/scenario.toml"), {"--out", out + "-again", "--no-report"});
    EXPECT_TRUE(FilesOf(out) == FilesOf(out + "-again"));
    Results results(out);
    results.warnings = done.err;
    return results;
  }

 private:
  int m_runs = 0;
};

TEST_F(Scratch, AQueuePolicyHasItsOwnKeysAndDecidesWhatIsDropped) {
  const Results run = ResultsOf("max-wait", StarOf(3) + R"(
      duration = "5ms"
      buffer = {policy = "max-wait", max_wait = "40us"}
      traffic = [{kind = "udp", pattern = "all-to-one", to = "h1"}])");
  EXPECT_NEAR(run.Link("s1", "h1")["max_queue_bytes"], 40e-6 * 10e9 / 8 + 1518 / 2.0, 1518 / 2.0);
}

TEST_F(Scratch, ATopologyHasItsOwnKeysAndTheClosedFormsOfAHypercube) {
  const std::string cube = "[topology]\nkind = 'hypercube'\ndimensions = 5\nhosts_per_switch = 2\n";
  const Results run = ResultsOf("hypercube", cube + "[[traffic]]\npattern = 'permutation'\nsize = '10kB'");
  EXPECT_TRUE(run.AllCompleted());
  EXPECT_EQ(run.warnings, "");
  EXPECT_EQ(std::tuple(run["/topology/switches"], run["/topology/hosts"], run["/topology/links"]),
            std::tuple(32, 64, 5 * 16 + 64));
  EXPECT_EQ(Json::parse(Try("hypercube", "analyze", cube, {"--json"}).out)["diameter"], 5 + 2);

  EXPECT_THAT(Try("hypercube", "check", cube, {"--set", "topology.dimensions=15"}).err,
              HasSubstr("dimensions: 15 is out of range"));
  EXPECT_THAT(Try("hypercube", "check", cube + "k = 4").err, HasSubstr("own.toml:5: k has no effect"));
  // Under a built-in kind, the key of the same name is the built-in one again.
  const Finished ring = Try("hypercube", "check", cube, {"--set", "topology.kind=ring"});
  EXPECT_THAT(ring.err, AllOf(HasSubstr("own.toml:3: dimensions has no effect; it applies only to hypercube"),
                              Not(HasSubstr("hosts_per_switch"))));
  EXPECT_THAT(ring.out, AllOf(HasSubstr("hosts_per_switch = 2"), Not(HasSubstr("dimensions"))));
  EXPECT_THAT(Succeed({InBuild("scratch/hypercube"), "reference"}), HasSubstr("| `dimensions` |"));
}

TEST_F(Scratch, APatternChoosesThePairsAndWhatALoadMeans) {
  const std::string head =
      "topology = {k = 4, rate = '1Gbps'}\n[[traffic]]\npattern = 'hot-spot'\nsize = '1kB'\n";
  const Results run =
      ResultsOf("hot-spot", head + "spots = 3\n[[traffic]]\npattern = 'hot-spot'\nsize = 1\nspots = 1");
  ASSERT_EQ(run.flows.size(), 13U * 3 + 15);
  std::map<std::string, int> received;
  for (size_t i = 0; i < size_t{13} * 3; ++i) ++received[run.flows[i].Text("dst")];
  EXPECT_THAT(received, AllOf(testing::SizeIs(3), testing::Each(testing::Pair(testing::_, 13))));
  // Three receivers at 1 Gb/s are the limit. 2,500 arrivals give the rate to 2%.
  const Results loaded = ResultsOf("hot-spot", head + "spots = 3\nload = 0.1\nflows = 2500");
  EXPECT_NEAR(loaded["/traffic/0/offered_bps"], 0.3e9, 0.08 * 0.3e9);
  EXPECT_THAT(Try("hot-spot", "check", head + "spots = 16").err,
              HasSubstr("own.toml:3: spots leaves no host to send"));
}

TEST_F(Scratch, ACongestionControlDecidesTheWindow) {
  const std::string lossy =
      "duration = '20s'\ntraffic = [{from = 'h1', to = 'h2'}]\n"
      "topology = {kind = 'line', switches = 2, rate = '100Gbps', delay = '0s', queue = '100000p', "
      "overrides = [['s1', 's2', {delay = '0.5ms', loss = 0.001}]]}\n[hosts]\nwindow = '64MB'\n";
  // With Reno's constants it is Reno.
  EXPECT_EQ(ReadBytes(ResultsOf("aimd", lossy + "tcp = 'aimd'\nincrease = 1\ndecrease = 0.5").folder +
                      "/flows.csv"),
            ReadBytes(Simulate(lossy).folder + "/flows.csv"));
  // A sawtooth from bW to W, rising by a in each round trip, has a mean of sqrt(a (1 + b) / (2 (1 - b) p)).
  const Results run = ResultsOf("aimd", lossy + "tcp = 'aimd'\nincrease = 0.2\ndecrease = 0.7");
  const double window = run["/delivered_bytes"] / 1460 / (20 / 0.001);
  EXPECT_NEAR(window / std::sqrt(0.2 * 1.7 / (2 * 0.3 * 0.001)), 1, 0.1);

  EXPECT_THAT(Try("aimd", "check", lossy + "tcp = 'aimd'\nstack = 'ns3'").err,
              HasSubstr("needs stack = \"light\""));
  EXPECT_THAT(Try("aimd", "check", lossy + "increase = 2").err, HasSubstr("it applies only to aimd"));
}

TEST_F(Scratch, ASchemesAnalysisPredictsItsRun) {
  const std::string scenario =
      "topology = {k = 4}\nforwarding = {scheme = 'spray'}\ntraffic = [{kind = 'udp', from = 'h1', to = "
      "'h16', size = '14MB', rate = '500Mbps'}]";
  const Json spray = Json::parse(Try("spray", "analyze", scenario, {"--json"}).out)["schemes"]["spray"];
  EXPECT_EQ(spray["paths"], "expected");
  const Results run = ResultsOf("spray", scenario);
  EXPECT_EQ(spray["core_entries"], run["/state/max_entries"]);
  ASSERT_EQ(spray["load"]["links"].size(), run.links.size());
  for (const Json& link : spray["load"]["links"]) {
    EXPECT_NEAR(run.Link(link["from"], link["to"])["data_bytes"] / run.Link("h1", "edge1")["data_bytes"],
                link["flows"].get<double>(), 0.02);
  }
}

/// ECMP with a table of its own.
class Tabulating : public Ecmp {
 public:
  std::vector<ResultTable> ResultTables(const Network& network) const override {
    ResultTable table("sizes", {"what", "count"});
    table.AddRow(kOddText, network.Forwarders().size());
    table.AddRow("less", -1.5);
    EXPECT_THROW(table.AddRow(1), std::invalid_argument);
    return {table};
  }
};

class Star : public TopologyGenerator {
 public:
  Topology Generate(const TopologyContext& context) const override { return MakeLine(1, 5, context.cabling); }
};

/// Its one pair comes from the keys.
class Fixed : public TrafficPattern {
 public:
  void Declare(Section& section) override { section.Add("offset", m_to, "The receiver."); }
  PairSet Pairs(const PatternContext& context) const override {
    return PairSet::Listed({{0, static_cast<uint32_t>(m_to)}}, context.hosts);
  }

 private:
  uint64_t m_to = 1;
};

/// Asks for no window at all.
class Frozen : public CongestionControl {
 public:
  void Grow(CongestionWindow& window, const Ack& /*ack*/) override { window.size = NAN; }
  double AfterLoss(const CongestionWindow& /*window*/, double /*flight*/, bool /*timeout*/) override {
    return 0;
  }
};

TEST(Registries, AUsersNameWinsOverABuiltInOne) {
  InOwnProcess([] {
    const size_t schemes = Schemes().size();
    RegisterScheme<Tabulating>("stp", Style{"#123456", "1,1", 3});
    RegisterTopology<Star>("ring");
    RegisterPattern<Fixed>("shift");
    RegisterCongestionControl<Frozen>("cubic");
    EXPECT_EQ(Schemes().size(), schemes);
    EXPECT_EQ(SchemeStyle("stp").colour, "#123456");

    const std::string scenario =
        "topology = {kind = 'ring', switches = 9, delay = '1ms'}\nforwarding = {scheme = 'stp'}\n"
        "hosts = {tcp = 'cubic', initial_window = 1, arp = 'static'}\n"
        "traffic = [{pattern = 'shift', offset = 3, size = '146kB'}]";
    const Results run = Simulate(scenario);
    EXPECT_EQ(ReadCsv(run.folder + "/scheme-sizes.csv").at(0)["count"], 1);
    EXPECT_THAT(run.warnings, HasSubstr("switches has no effect"));
    ASSERT_EQ(run.flows.size(), 1U);
    EXPECT_EQ(run.Flow().Text("dst"), "h4");
    // One segment in each round trip of 4 ms, after the handshake.
    EXPECT_NEAR(run.Flow()["fct_s"], 100.5 * 0.004, 0.005);

    EXPECT_THAT(Refusal(scenario, {"traffic.1.offset=0"}),
                HasSubstr("s.toml:4: the pattern sends from host 0 to host 0"));
    EXPECT_THAT(Refusal(scenario, {"traffic.1.offset=5"}), HasSubstr("s.toml:4: the pattern names host 5"));
    EXPECT_THAT(Refusal(scenario, {"hosts.stack=ns3"}), HasSubstr("needs stack = \"light\""));
  });
}

TEST(Registries, RefuseABadNameOrOneThatTheProgramHasUsed) {
  InOwnProcess([] {
    for (const char* name : {"", "My Scheme", "a.b", "scheme"})
      EXPECT_THROW(RegisterScheme<Ecmp>(name), std::invalid_argument) << name;
    for (const char* name : {"ring", "mine"}) {
      RegisterTopology<Star>(name);
      EXPECT_THROW(RegisterTopology<Star>(name), std::invalid_argument);
    }
  });
}

TEST(Registries, ASchemesTableStaysTextAndReplacesOnlyItsOwnFile) {
  InOwnProcess([] {
    RegisterScheme<Tabulating>("tabulating");
    const TempFolder out;
    const auto run = [&](const std::string& scheme) {
      Scenario scenario =
          ParseScenario("duration = '1ms'\ntopology = {k = 4}", "s.toml", {"forwarding.scheme=" + scheme});
      RunOptions options;
      options.folder = out.Path();
      options.replace = true;
      options.plots = false;
      return RunScenario(scenario, options).warnings;
    };
    EXPECT_THAT(run("tabulating"), testing::IsEmpty());
    EXPECT_THAT(run("tabulating"), testing::IsEmpty());
    const std::vector<Row> rows = ReadCsv(out / "scheme-sizes.csv");
    ASSERT_EQ(rows.size(), 2U);
    EXPECT_EQ(std::tuple(rows[0].Text("what"), rows[0]["count"], rows[1].Text("count")),
              std::tuple(std::string(kOddText), 20, "-1.5"));
    EXPECT_THAT(ReadBytes(out / "scheme-sizes.csv"), HasSubstr("\n\"'=1 ")) << "a spreadsheet would run it";

    run("ecmp");
    EXPECT_FALSE(std::filesystem::exists(out / "scheme-sizes.csv"));
    out.Write("scheme-sizes.csv", "mine");
    EXPECT_THAT(run("tabulating"), testing::ElementsAre(HasSubstr("is in scheme-sizes-2.csv")));
    EXPECT_EQ(ReadCsv(out / "scheme-sizes-2.csv").size(), 2U);
    run("ecmp");
    EXPECT_EQ(ReadBytes(out / "scheme-sizes.csv"), "mine");
    EXPECT_FALSE(std::filesystem::exists(out / "scheme-sizes-2.csv"));
  });
}

}  // namespace
}  // namespace weft::test
