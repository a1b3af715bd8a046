#include "analysis/analysis.h"

#include "report/io/run-summary.h"
#include "support/contract.h"

namespace weft::test {
namespace {

const std::string kFatTree = "topology = {kind = 'fat-tree', k = 4}\n";
/// One datagram between each two hosts, far enough apart that none is lost.
const std::string kDatagrams =
    "traffic = [{kind = 'udp', pattern = 'all-to-all', rate = '1Mbps', size = 1000, packet_size = 1000, gap "
    "= '50ms'}]\n";

AnalysisText Report(const std::string& scenario, const Sets& sets, bool json) {
  return Analyze(TempFolder().Write("s.toml", scenario), sets, json);
}

Json SchemesOf(const std::string& scenario, const Sets& sets = {}) {
  return Json::parse(Report(scenario, sets, true).text)["schemes"];
}

TEST(Analysis, TheLoadsAreThoseOfARun) {
  const std::vector<std::pair<std::string, std::string>> cases{{"encoded-path", "{}"},
                                                               {"encoded-path", "{paths='k-shortest'}"},
                                                               {"slickflow", "{paths='disjoint'}"},
                                                               {"virtual-mac", "{}"},
                                                               {"virtual-mac", "{choice='hops'}"},
                                                               {"stp", "{}"},
                                                               {"rstp", "{priorities={s2=0}}"},
                                                               {"link-state", "{}"},
                                                               {"sdn-learning", "{}"},
                                                               {"sdn-reactive", "{directions='disjoint'}"},
                                                               {"sdn-proactive", "{directions='congruent'}"}};
  for (const std::string& topology :
       {RandomGraph(3), std::string("topology = {kind = 'bcube', n = 3, level = 1}\n")}) {
    for (const auto& [scheme, settings] : cases) {
      const Sets sets{"forwarding.scheme=" + scheme, fmt::format("forwarding.{}={}", scheme, settings),
                      "seed=5"};
      const Results run = Simulate(topology + kDatagrams, sets);
      const Json row = SchemesOf(topology + kDatagrams, sets)[scheme];
      ASSERT_TRUE(row.contains("load")) << scheme;
      EXPECT_EQ(row["paths"], "exact");
      const double frame = scheme == "encoded-path" || scheme == "slickflow" ? 1050 : 1046;
      for (size_t i = 0; i < run.links.size(); ++i) {
        const Json& link = row["load"]["links"].at(i);
        ASSERT_EQ(link["from"], run.links[i].Text("from"));
        ASSERT_EQ(link["payload_bytes"], 1000 * std::round(run.links[i]["data_bytes"] / frame))
            << scheme << settings << link;
      }
    }
  }
}

TEST(Analysis, EncodedPathsSpreadWhatStpLeavesIdle) {
  const Json schemes = SchemesOf(kFatTree + kDatagrams);
  for (const std::string scheme : {"encoded-path", "stp"}) {
    const Results run = Simulate(kFatTree + kDatagrams, {"forwarding.scheme=" + scheme});
    std::vector<double> loads;
    for (const Json& link : schemes[scheme]["load"]["links"]) {
      const std::string from = link["from"];
      const std::string to = link["to"];
      EXPECT_EQ(link["flows"], std::round(run.Link(from, to)["data_bytes"] / 1048));
      if (from[0] != 'h' && to[0] != 'h') loads.push_back(link["flows"]);
    }
    // Even is 14 flows below the aggregation switches and 12 above, with a binomial spread of 3.
    if (scheme == "encoded-path") {
      EXPECT_THAT(loads, testing::Each(testing::DoubleNear(13, 9)));
    }
    // The tree has one link to each of the 8 edge switches, and 3 or 4 to and from a core.
    EXPECT_EQ(schemes[scheme]["load"]["idle_share"], scheme == "stp" ? 20.0 / 32 : 0);
  }
  EXPECT_EQ(schemes["ecmp"]["load"]["max_link_flows"], 14);
  EXPECT_FALSE(schemes["arp-path"].contains("load"));
}

TEST(Analysis, RatesAreMaxMinFair) {
  // Flow 1 crosses both links. It shares the first with flow 2, and the second with 3, 4 and a slow stream.
  const Json load = SchemesOf(
      R"(topology = {kind = "line", switches = 3, hosts_per_switch = 4, rate = "10Gbps", fabric_rate = "1Gbps"}
      traffic = [{from = "h1", to = "h9", size = "1MB"}, {from = "h2", to = "h5", size = "1MB"},
                 {from = "h6", to = "h10", size = "1MB", flows = 2},
                 {kind = "udp", from = "h7", to = "h11", rate = "93.4Mbps", packet_size = 934, stop = "1s"},
                 {kind = "ping", from = "h1", to = "h9"}])")["ecmp"]["load"];
  const std::vector<double> expected{300e6, 700e6, 300e6, 300e6, 100e6};
  for (size_t i = 0; i < expected.size(); ++i) EXPECT_NEAR(load["fair_rates_bps"][i], expected[i], 1);
  EXPECT_TRUE(load["fair_rates_bps"][5].is_null());

  const Json shifted = SchemesOf(kFatTree + "traffic = [{pattern = 'shift', size = '1MB'}]");
  EXPECT_NEAR(shifted["ecmp"]["load"]["min_rate_bps"], 1e9, 1) << "a fat-tree does not block";
  EXPECT_NEAR(shifted["stp"]["load"]["min_rate_bps"], 1e9 / 4, 1) << "a pod has one link to the one core";
}

TEST(Analysis, AStreamWithNoRateFillsItsLinkAsInARun) {
  const std::string scenario = R"(topology = {kind = "line", switches = 2, rate = "100Mbps"}
      hosts.arp = "static"
      forwarding.scheme = "ecmp"
      traffic = [{kind = "udp", from = "h1", to = "h2", stop = "1s"}])";
  const Json load = SchemesOf(scenario)["ecmp"]["load"];
  EXPECT_NEAR(load["fair_rates_bps"][0], 100e6, 1);
  double most = 0;
  for (const Json& link : load["links"]) most = std::max(most, link["payload_bytes"].get<double>());
  EXPECT_NEAR(most, Simulate(scenario)["/delivered_bytes"], 2 * 1472);
}

TEST(Analysis, TheTablesAreThoseOfARun) {
  const Json schemes = SchemesOf(kFatTree + kDatagrams);
  // An OpenFlow switch has three more, which bring frames to the controller.
  for (const auto& [scheme, more] : {std::pair("encoded-path", 3),
                                     {"slickflow", 3},
                                     {"virtual-mac", 3},
                                     {"ecmp", 0},
                                     {"link-state", 0},
                                     {"arp-path", 0}}) {
    const Results run = Simulate(kFatTree + kDatagrams, {fmt::format("forwarding.scheme={}", scheme)});
    EXPECT_EQ(std::max(schemes[scheme]["edge_entries"], schemes[scheme]["core_entries"]).get<int>() + more,
              run["/state/max_entries"])
        << scheme;
  }
  EXPECT_EQ(schemes["sdn-reactive"]["edge_entries"], 2 * 15 + 2 * 14)
      << "from its hosts, and from others to them";
}

TEST(Analysis, TheFiguresOfTheThesisComeOut) {
  const Json vl2 = SchemesOf(
      "topology = {kind = 'vl2', agg_ports = 24, core_ports = 24, hosts_per_tor = 20}")["encoded-path"];
  EXPECT_EQ(vl2["core_entries"], 24);
  EXPECT_EQ(vl2["thesis"]["edge_entries"], 120);
  EXPECT_EQ(
      SchemesOf("topology = {kind = 'dcell', n = 7, level = 2}")["encoded-path"]["thesis"]["header_bits"],
      33);
  // Four segments of two fields, and alternatives of 3, 4 and 3 labels.
  const Json slick = SchemesOf("topology = {kind = 'fat-tree', k = 16}")["slickflow"];
  EXPECT_EQ(slick["header"]["label_bits"], 4);
  EXPECT_EQ(slick["header_bits"], 4 * (8 + 10));
  EXPECT_EQ(slick["header"]["protected_share"], 1);
}

TEST(Analysis, ASchemeThatCannotRunSaysWhyAndStopsNoOther) {
  const std::string line = R"(forwarding.scheme = "encoded-path"
      topology = {kind = "line", switches = 300}
      traffic = [{from = "h1", to = "h2", size = "1MB"}]
      event = [{at = "1s", link_down = ["s1", "s2"]}])";
  const AnalysisText analysis = Report(line, {}, false);
  EXPECT_THAT(analysis.text, HasSubstr("encoded-path cannot run here: a path from"));
  EXPECT_THAT(analysis.text, HasSubstr("300 switches are too many"));
  EXPECT_THAT(analysis.text, testing::ContainsRegex("ecmp +expected +100% +1.00 +1000.00"));
  EXPECT_THAT(analysis.warnings,
              testing::ElementsAre(HasSubstr("s.toml:4: the analysis is of the network before")));
  EXPECT_THROW(Report(line, {"traffic.1.to=h301"}, false), InputError);
}

TEST(Analysis, HostsWithNoSwitchOrNoPathAreCounted) {
  const Json load = SchemesOf(
      R"(traffic = [{from = "h1", to = "h2", size = "1MB"}, {from = "h3", to = "h4", size = "1MB"}]
      topology = {kind = "custom", hosts = ["h1", "h2", "h3", "h4"], links = [["h1", "h2"], ["h3", "a"], ["h4", "b"]]})")
      ["slickflow"]["load"];
  EXPECT_EQ(load["fair_rates_bps"], Json::parse("[1e9, 0]"));
}

}  // namespace
}  // namespace weft::test
