// [[route]]: paths that the user chooses.

#include <ns3/simulator.h>

#include "analysis/analysis.h"
#include "fabric/wire/headers.h"
#include "helper/topology-helper.h"
#include "report/io/run-summary.h"
#include "scenario/schemes.h"
#include "slickflow/source-routing.h"
#include "support/study.h"

namespace weft::test {
namespace {

/// From a to z there is one link, so that is the usual path. There are longer ways by b, and by c and d.
const std::string kThreeWays = R"(duration = "1s"
    [topology]
    kind = "custom"
    hosts = ["h1", "h2", "h3"]
    links = [["h1", "a"], ["h3", "a"], ["a", "z"], ["a", "b"], ["b", "z"], ["a", "c"], ["c", "d"], ["d", "z"], ["z", "h2"]]
    [forwarding]
    scheme = "encoded-path"
    [[route]]
    from = "h1"
    to = "h2"
    via = ["a", "b", "z"]
    [[route]]
    from = "h1"
    to = "h2"
    port = 80
    via = ["a", "c", "d", "z"]
    )";

const std::string kMixedFlows = R"(traffic=[{from='h1', to='h2', size='20kB'},
    {from='h1', to='h2', size='20kB', port=80},
    {kind='udp', from='h1', to='h2', size='5kB', rate='1Mbps', port=80},
    {kind='ping', from='h1', to='h2'},
    {from='h2', to='h1', size='20kB', port=80},
    {from='h3', to='h2', size='20kB', port=80}])";

/// A datagram to port 80 each millisecond, 900 in all.
const std::string kPortStream =
    "traffic=[{kind='udp', from='h1', to='h2', port=80, rate='8Mbps', packet_size=1000, size='900kB'}]";

std::vector<std::string> PathsOfFlows(const Results& run) {
  std::vector<std::string> paths;
  for (const Row& flow : run.flows) paths.push_back(flow.Text("path"));
  return paths;
}

/// Each scheme that takes routes, in each of its ways of installing paths.
class FixedRouteUnder : public testing::TestWithParam<Sets> {
 protected:
  static Results Run(const Sets& more, const std::string& scenario = kThreeWays) {
    Sets sets = GetParam();
    sets.insert(sets.end(), more.begin(), more.end());
    return Simulate(scenario, sets);
  }
  /// The datagrams of kPortStream that a link carried. A header adds less than 3% to each.
  static double Datagrams(const Results& run, const char* from, const char* to) {
    return run.Link(from, to)["data_bytes"] / 1050;
  }
};

INSTANTIATE_TEST_SUITE_P(
    Schemes, FixedRouteUnder,
    testing::Values(
        Sets{"forwarding.scheme=encoded-path"}, Sets{"forwarding.scheme=slickflow"},
        Sets{"forwarding.scheme=slickflow", "forwarding.slickflow={header='shim', restoration='none'}"},
        Sets{"forwarding.scheme=sdn-reactive"},
        Sets{"forwarding.scheme=sdn-reactive", "forwarding.sdn-reactive.install=hop-by-hop"},
        Sets{"forwarding.scheme=sdn-proactive"},
        Sets{"forwarding.scheme=sdn-proactive", "forwarding.sdn-proactive.directions=congruent"}));

TEST_P(FixedRouteUnder, APortsRouteComesBeforeAPairsAndNeitherTakesOtherTraffic) {
  for (const char* setting : {"seed=1", "hosts.arp=static", "hosts.stack=ns3", "acl=[{action='permit'}]"}) {
    const Results run = Run({kMixedFlows, setting});
    EXPECT_TRUE(run.AllCompleted()) << setting;
    EXPECT_THAT(PathsOfFlows(run), testing::ElementsAre("h1 a b z h2", "h1 a c d z h2", "h1 a c d z h2",
                                                        "h1 a b z h2", "h2 z a h1", "h3 a z h2"))
        << setting;
    EXPECT_EQ(run.Link("z", "b")["data_bytes"] + run.Link("z", "d")["data_bytes"], 0) << "replies";
    EXPECT_THAT(run.warnings, testing::Not(HasSubstr("route")));
  }
}

TEST_P(FixedRouteUnder, ABrokenRouteGivesWayToTheNextAndTakesItsTrafficBack) {
  const Results run =
      Run({kPortStream, R"(event=[{at='0.1s', link_down=['c', 'd']}, {at='0.3s', switch_down='b'},
      {at='0.45s', switch_up='b'}, {at='0.7s', link_up=['c', 'd']}])"});
  // The controller takes up to 10 ms to hear of a change and act on it, and a shim is 1% of a datagram.
  EXPECT_NEAR(Datagrams(run, "d", "z"), 100 + 200, 15);
  EXPECT_NEAR(Datagrams(run, "b", "z"), 200 + 250, 20);
  EXPECT_NEAR(Datagrams(run, "a", "z"), 150, 15);
  EXPECT_LE(run.Flow()["lost_packets"], 2 * 3) << "the way to the controller and back, twice";
  EXPECT_EQ(run["/frames/dropped/loop"], 0);
}

TEST_P(FixedRouteUnder, ARouteOutlivesItsFirstSwitchAndTheController) {
  for (const char* events : {"event=[{at='0.1s', switch_down='a'}, {at='0.2s', switch_up='a'}]",
                             "event=[{at='0.1s', controller_down=true}, {at='0.2s', controller_up=true}]"}) {
    // A host that has lost carrier would otherwise wait a second to repeat its ARP request.
    const Results run = Run({kPortStream, "hosts.arp=static",
                             "traffic.2={from='h1', to='h2', size='1kB', port=80, start='0.5s'}", events});
    EXPECT_EQ(run.flows.at(1).Text("path"), "h1 a c d z h2") << events;
    EXPECT_GT(Datagrams(run, "d", "z"), 780) << events;
  }
}

TEST_P(FixedRouteUnder, ItCrossesServersThatRelayAndParallelLinks) {
  const Results run = Run({}, R"(duration = "1s"
      traffic = [{kind = "ping", from = "h1", to = "h2"}, {kind = "ping", from = "h1", to = "h2", start = "0.5s"},
                 {kind = "ping", from = "h4", to = "h5"}]
      route = [{from = "h1", to = "h2", via = ["a", "b", "h3", "c"]}, {from = "h4", to = "h5", via = ["a"]}]
      event = [{at = "0.2s", link_down = ["a", "b", 1]}]
      [topology]
      kind = "custom"
      relay = true
      hosts = ["h1", "h2", "h3", "h4", "h5"]
      links = [["h1", "a"], ["h1", "h2"], ["a", "b"], ["a", "b"], ["b", "h3"], ["h3", "c"], ["c", "h2"],
               ["h4", "a"], ["h5", "a"]])");
  EXPECT_THAT(PathsOfFlows(run), testing::ElementsAre("h1 a b h3 c h2", "h1 a b h3 c h2", "h4 a h5"));
}

TEST(FixedRoute, SlickFlowProtectsItsHopsUntilTheControllerActs) {
  const auto lost = [](const char* scheme) {
    return Simulate(kThreeWays, {kPortStream, scheme, "controller.delay=10ms",
                                 "event=[{at='0.5s', link_down=['c', 'd']}]"})
        .Flow()["lost_packets"];
  };
  EXPECT_NEAR(lost("forwarding.scheme=encoded-path"), 20, 1);
  EXPECT_EQ(lost("forwarding.scheme=slickflow"), 0);
}

TEST(FixedRoute, ItGivesWayAfterASilentFailureAndOutlastsAnIdleTimeout) {
  const std::string traffic =
      "traffic=[{from='h1', to='h2', size=9}, {from='h1', to='h2', size=9, port=80, start='3s'},"
      "{from='h1', to='h2', size=9, port=80, start='11s'}]";
  const Results run =
      Simulate(kThreeWays, {"forwarding.scheme=sdn-reactive", "forwarding.sdn-reactive.idle_timeout=1s",
                            "duration=12s", traffic, "event=[{at='4s', link_down=['c', 'd'], silent=true}]"});
  EXPECT_THAT(PathsOfFlows(run), testing::ElementsAre("h1 a b z h2", "h1 a c d z h2", "h1 a b z h2"));
}

TEST(FixedRoute, WhatIsNotAPathIsRefusedWithItsLine) {
  const auto refusal = [](const std::string& via, const Sets& sets = {}) {
    const std::string right = R"(["a", "b", "z"])";
    return Refusal(std::string(kThreeWays).replace(kThreeWays.rfind(right), right.size(), via), sets);
  };
  const std::string start = R"(s.toml:11: the route from "h1" to "h2" is not a path: )";
  for (const auto& [via, cause] : std::vector<std::pair<std::string, std::string>>{
           {"['a', 'bb', 'z']", R"(unknown node "bb")"},
           {"['a', 'c', 'z']", R"(no link joins "c" to "z")"},
           {"['b', 'z']", R"(via must begin with "a", to which "h1" is linked)"},
           {"[]", R"(via must begin with "a")"},
           {"['a', 'b']", R"(via must end with "z", to which "h2" is linked)"},
           {"['a', 'b', 'a', 'z']", R"(it passes "a" twice)"},
           {"['h1', 'a', 'z']", R"(via lists only the nodes between the two hosts; leave out "h1")"},
           {"['a', 'h3', 'z']",
            R"(it passes the host "h3", which does not relay, because it has no second link)"}})
    EXPECT_THAT(refusal(via), testing::StartsWith(start + cause));
  EXPECT_THAT(refusal("['a', 'h3', 'z']", {"topology.links.10=['h3', 'z']", "topology.relay=false"}),
              HasSubstr("because topology.relay is false"));

  for (const auto& [set, message] : std::vector<std::pair<std::string, std::string>>{
           {"route.1.from=a", R"("a" is a switch, not a host)"},
           {"route.1.to=h9", R"(unknown host "h9")"},
           {"route.1.to=h1", "from a host to itself"},
           {"route.1.to=", "s.toml:8: a route needs from, to and via"},
           {"route.2.port=65536", "1 to 65535"},
           {"route.2.port=", R"(s.toml:12: route 1 is already the route from "h1" to "h2")"},
           {"route.1.port=80", R"(route 1 is already the route from "h1" to "h2" for port 80)"},
           {"controller.connect=127.0.0.1:6653", "s.toml:8: a route needs the scheme's built-in controller"}})
    EXPECT_THAT(Refusal(kThreeWays, {set}), HasSubstr(message));
}

TEST(FixedRoute, OneThatTheHeaderCannotHoldIsRefusedWithASettingThatFits) {
  const auto ring = [](int switches) {
    std::string via = "'s1'";
    for (int at = switches; at > 1; --at) via += fmt::format(", 's{}'", at);
    return fmt::format(R"(route = [{{from = "h1", to = "h2", via = [{}]}}]
        topology = {{kind = "ring", switches = {}}}
        forwarding.scheme = "encoded-path"
        traffic = [{{kind = "ping", from = "h1", to = "h2"}}])",
                       via, switches);
  };
  EXPECT_EQ(Split(Simulate(ring(14)).Flow().Text("path")).size(), 16U);
  EXPECT_THAT(Refusal(ring(15)), testing::AllOf(HasSubstr("s.toml:1: the route is too long"),
                                                HasSubstr("has 14 hops"), HasSubstr("set label_bits = 2")));
  EXPECT_EQ(Split(Simulate(ring(15), {"forwarding.encoded-path.label_bits=2"}).Flow().Text("path")).size(),
            17U);
  const Json schemes = Json::parse(Analyze(TempFolder().Write("s.toml", ring(15)), {}, true).text)["schemes"];
  EXPECT_TRUE(schemes["encoded-path"].contains("refused"));
  EXPECT_FALSE(schemes["sdn-reactive"].contains("refused"));
}

TEST(FixedRoute, EverySchemeFollowsItOrRefusesIt) {
  for (const RegisteredScheme& scheme : Schemes()) {
    const Sets sets{"forwarding.scheme=" + scheme.name, kPortStream, "duration=0.1s"};
    if (scheme.make()->TakesRoutes()) {
      EXPECT_EQ(Simulate(kThreeWays, sets).Flow().Text("path"), "h1 a c d z h2") << scheme.name;
      continue;
    }
    EXPECT_THAT(Refusal(kThreeWays, sets),
                testing::AllOf(testing::StartsWith("s.toml:8: the scheme " + scheme.name +
                                                   " cannot follow a [[route]], because"),
                               HasSubstr("sdn-reactive, sdn-proactive, encoded-path, slickflow")));
    EXPECT_THROW(scheme.make()->AddRoute({"h1", "h2", {"a", "z"}}), InputError);
  }
}

TEST(FixedRoute, OneWithNoTrafficGetsAWarning) {
  EXPECT_THAT(
      Simulate(kThreeWays, {"traffic=[{from='h2', to='h1', size=9, port=80}]"}).warnings,
      testing::EndsWith(
          R"(s.toml:12: the route has no effect; there is no traffic from "h1" to "h2" for port 80)"));
}

TEST(FixedRoute, TheAnalysisFollowsItAsARunDoes) {
  const Sets flows{R"(traffic=[{kind='udp', from='h1', to='h2', size=1000, packet_size=1000, rate='1Mbps'},
      {kind='udp', from='h1', to='h2', size=2000, packet_size=1000, rate='1Mbps', port=80},
      {kind='udp', from='h2', to='h1', size=4000, packet_size=1000, rate='1Mbps', port=80}])"};
  const AnalysisText analysis = Analyze(TempFolder().Write("s.toml", kThreeWays), flows, true);
  const Json schemes = Json::parse(analysis.text)["schemes"];
  for (const std::string scheme : {"encoded-path", "slickflow", "sdn-reactive", "stp"}) {
    const Results run = Simulate(
        kThreeWays, {flows[0], "forwarding.scheme=" + scheme, scheme == "stp" ? "route=" : "seed=1"});
    for (size_t i = 0; i < run.links.size(); ++i) {
      EXPECT_EQ(schemes[scheme]["load"]["links"].at(i)["payload_bytes"],
                1000 * std::round(run.links[i]["data_bytes"] / 1050))
          << scheme << i;
    }
  }
  EXPECT_THAT(analysis.warnings,
              testing::Contains(HasSubstr("the loads follow the routes only under sdn-reactive")));
}

class FixedRouteStudy : public StudyTest {};

TEST_F(FixedRouteStudy, ItIsSweptAndSaved) {
  folder.Write("s.toml", kThreeWays + R"([sweep]
      "route.2.via" = [["a", "z"], ["a", "c", "d", "z"]])");
  ASSERT_EQ(Sweep("out", {"--set", kPortStream, "--set", "duration=0.1s"}).status, 0);
  std::vector<std::string> paths;
  for (const auto& run : std::filesystem::directory_iterator(folder / "out/runs")) {
    paths.push_back(Results(run.path()).Flow().Text("path"));
    EXPECT_EQ(Simulate(ReadBytes(run.path() / "scenario.toml")).Flow().cells,
              Results(run.path()).Flow().cells);
  }
  EXPECT_THAT(paths, testing::UnorderedElementsAre("h1 a z h2", "h1 a c d z h2"));
}

TEST(FixedRoute, TheExampleKeepsTheBackupOffThePathOfTheQueries) {
  const std::string example = ReadBytes(InSource("examples/schemes/routes.toml"));
  EXPECT_THAT(PathsOfFlows(Simulate(example, {"duration=20ms"})),
              testing::ElementsAre("h1 edge1 agg2 core3 agg6 edge5 h9", "h1 edge1 agg1 core1 agg5 edge5 h9"));
  const std::string page = ReadBytes(InSource("docs/routes.md"));
  const size_t block = page.find("[[route]]\n");
  EXPECT_THAT(example, HasSubstr(page.substr(block, page.find("```", block) - block)));
}

TEST(FixedRoute, AProgramGivesItToASchemeObject) {
  const auto scheme = std::make_shared<slickflow::SourceRouting>(1);
  // This is longer than any path that the controller would draw.
  scheme->AddRoute(
      {"h1",
       "h3",
       {"edge1", "agg2", "core3", "agg4", "core4", "agg6", "edge5", "agg5", "core1", "agg1", "edge2"},
       80});
  {
    const auto network = FatTreeHelper(4).Install(scheme);
    EXPECT_THROW(scheme->AddRoute({"h1", "h2", {"edge1"}}), std::logic_error);
    const Topology& topology = network->GetTopology();
    ns3::Simulator::Stop(ns3::MilliSeconds(100));
    ns3::Simulator::Run();
    const auto entries = [&](const char* name) {
      return network->GetSwitch(topology.NodeNamed(name))->Entries();
    };
    EXPECT_EQ(entries("edge1"), entries("edge8") + 2) << "one for TCP and one for UDP";
    EXPECT_EQ(scheme->Figures().at("given_routes"), 1);
    ns3::Simulator::Destroy();
  }
  const auto wrong = std::make_shared<slickflow::SourceRouting>(0);
  wrong->AddRoute({"h1", "h3", {"edge1", "edge2"}});
  EXPECT_THROW(FatTreeHelper(4).Install(wrong), InputError);
}

}  // namespace
}  // namespace weft::test
