#include <fmt/ranges.h>
#include <rapidcheck.h>

#include <set>

#include "scenario/schemes.h"
#include "support/scheme-lists.h"
#include "support/topology-files.h"
#include "topologies/export.h"
#include "topologies/paths/distances.h"

namespace weft::test {
namespace {

/// Of the largest part, between any two nodes.
uint64_t Diameter(const Topology& topology) {
  std::pair<size_t, uint64_t> best;
  for (NodeId source = 0; source < topology.Nodes().size(); ++source) {
    std::map<NodeId, uint64_t> hops{{source, 0}};
    std::vector<NodeId> queue{source};
    for (size_t i = 0; i < queue.size(); ++i) {
      for (const auto& port : topology.GetNode(queue[i]).ports) {
        if (hops.emplace(port.peer, hops[queue[i]] + 1).second) queue.push_back(port.peer);
      }
    }
    best = std::max(best, {queue.size(), hops[queue.back()]});
  }
  return best.second;
}

TEST(TopologyFiles, PublicOnesHaveTheirCataloguedFigures) {
  REQUIRE_SAMPLES();
  for (const Sample& sample : Samples("topologies/")) {
    SCOPED_TRACE(sample.path);
    const Scenario scenario = ReadTopologyFile(ReadBytes(sample.path),
                                               {"topology.hosts_per_switch=0", "topology.fabric_rate=7bps"});
    const Topology& topology = scenario.topology;
    const std::string warnings = WarningsOf(scenario);
    const std::string mark = "self-loops in the file: ";
    const size_t at = warnings.find(mark);
    const size_t loops = at == std::string::npos ? 0 : std::stoul(warnings.substr(at + mark.size()));
    std::set<std::pair<NodeId, NodeId>> pairs;
    size_t rated = 0;
    for (const Topology::Link& link : topology.Links()) {
      pairs.insert(std::minmax(link.a, link.b));
      rated += link.properties.rate.bitsPerSecond == 7 ? 0 : 1;
    }
    const std::vector<uint32_t> parts = Components(topology);
    const std::map<std::string, size_t> found{{"nodes", topology.Nodes().size()},
                                              {"edges", topology.Links().size() + loops},
                                              {"distinct_pairs", pairs.size() + loops},
                                              {"components", std::set(parts.begin(), parts.end()).size()},
                                              {"diameter_hops", Diameter(topology)},
                                              {"edges_with_LinkSpeedRaw", rated},
                                              {"switches", topology.SwitchCount()},
                                              {"servers", topology.Hosts().size()},
                                              {"directed_lines", 2 * topology.Links().size()}};
    for (const auto& [figure, text] : sample.figures.cells)
      EXPECT_TRUE(figure == "label_key" || fmt::to_string(found.at(figure)) == text) << figure;
    if (!sample.Has("label_key")) continue;
    // The Zoo publishes each graph in both formats.
    const Topology twin =
        ReadTopologyFile(ReadBytes(sample.path.substr(0, sample.path.rfind('.')) + ".gml")).topology;
    for (NodeId id = 0; id < topology.Nodes().size(); ++id)
      EXPECT_EQ(topology.GetNode(id).name, twin.GetNode(id).name);
  }
}

TEST(TopologyFiles, EverySchemeConnectsAllPairsOfAbileneAndGeant) {
  REQUIRE_SAMPLES();
  for (const std::string& scheme : SchemesForAnyNetwork()) {
    for (const auto& [name, switches] : {std::pair("Abilene", 11), {"Geant2012", 40}}) {
      SCOPED_TRACE(scheme + " on " + name);
      const std::string scenario = "traffic = [{kind = 'ping', pattern = 'all-pairs', gap = '10ms'}]";
      const Results run = Simulate(
          scenario, {"topology={kind='file', delay_from_coordinates=true}", "forwarding.scheme=" + scheme,
                     fmt::format("topology.path={}.graphml", SamplePath("topologies/zoo/") + name)});
      EXPECT_EQ(run["/flows/completed"], switches * (switches - 1) / 2) << run.warnings;
    }
  }
}

struct Wire {
  int a, b, mbps, ns;
};

/// Switches 0 to `count` - 1, in each format. The first three are not tables.
std::vector<std::string> InEachFormat(int count, const std::vector<Wire>& wires) {
  std::vector<int> all(count);
  std::string graphMl = "<graphml><key id='r' attr.name='rate_mbps'/><key id='delay'/><graph>\n";
  std::string gml = "graph [\n";
  for (int i = 0; i < count; ++i) {
    graphMl += fmt::format("<node id='{}'/>\n", all[i] = i);
    gml += fmt::format("node [ id {} label \"{}\" ]\n", 10 * i, i);
  }
  std::string hpcc = fmt::format("{0}|{0}|{1}\n{2}\n", count, wires.size(), fmt::join(all, "|"));
  std::string headed = "source|target|delay_us|rate_mbps\n";
  std::string plain;
  std::array<std::vector<std::string>, 3> maps;
  for (const auto& [a, b, mbps, ns] : wires) {
    graphMl += fmt::format(
        "<edge source='{}' target='{}'><data key='r'>{}</data><data key='delay'>{}ns</data></edge>\n", a, b,
        mbps, ns);
    gml +=
        fmt::format("edge [ source {} target {} LinkSpeedRaw {}e6 delay_ns {} ]\n", 10 * a, 10 * b, mbps, ns);
    hpcc += fmt::format("{}|{}|{}Mbps|{:.6f}ms|0.0\n", a, b, mbps, ns / 1e6);
    headed += fmt::format("{}|{}|{:.4f}|{}\n", a, b, ns / 1e3, mbps);
    plain += fmt::format("{}|{}|{}ns|{}Mbps\n", a, b, ns, mbps);
    maps[0].push_back(fmt::format("{}-{}", a, b));
    maps[1].push_back(fmt::format("{}-{}:{}", a, b, ns));
    maps[2].push_back(fmt::format("{0}->{1}: {2}, {1}->{0}: {2}.0", a, b, mbps));
  }
  const std::string basicSim = fmt::format(
      "num_nodes={0}\nnum_undirected_edges={1}\nswitches=set({2})\nswitches_which_are_tors=set({2})\nservers="
      "set()\n"
      "undirected_edges=set({3})\nlink_channel_delay_ns=map({4})\nlink_net_device_data_rate_megabit_per_s="
      "map({5})\n",
      count, wires.size(), fmt::join(all, ","), fmt::join(maps[0], ","), fmt::join(maps[1], ","),
      fmt::join(maps[2], ", "));
  return {graphMl + "</graph></graphml>\n", gml + "]\n", basicSim, hpcc, headed, plain};
}

std::vector<std::string> FormsOf(const std::vector<std::string>& formats, size_t index) {
  return index < 3 ? SavedForms(formats[index]) : TableForms(formats[index]);
}

TEST(TopologyFiles, AreTheSameHoweverTheyWereSaved) {
  const std::vector<std::string> formats = InEachFormat(3, {{0, 1, 2500, 1500}, {1, 2, 10, 20}});
  for (size_t i = 0; i < formats.size(); ++i) {
    for (const std::string& form : FormsOf(formats, i)) {
      SCOPED_TRACE(form);
      EXPECT_EQ(LinksIn(form), "0-1 2.5Gbps 1.5us;1-2 10Mbps 20ns;");
    }
  }
  for (const std::string& links : TableForms("0|1\n1|0\n")) {
    if (links.find_first_of("M\xff") != std::string::npos || links.find('\0') != std::string::npos ||
        links[0] == '\xef')
      continue;
    SCOPED_TRACE(links);
    EXPECT_EQ(LinksIn("|V|=2\n|E|=2\nToRs=incl_range(0,1)\nServers=set(0, 1)\nSwitches=set()\n" + links),
              "0-1 1Gbps 1us;");
  }
  for (const std::string& form :
       SavedForms("graph [ node [ id 1 label \"Z\u00fcrich\" ] node [ id 2 label \"&Aring;&#114;&amp;\" ]\n"
                  "edge [ source 1 target 2 ] ]\n"))
    EXPECT_EQ(LinksIn(form), "Z\u00fcrich-\u00c5r& 1Gbps 1us;");
}

TEST(TopologyFiles, AnyGraphReadsBackFromEachFormat) {
  EXPECT_TRUE(rc::check([] {
    const int count = *rc::gen::inRange(2, 7);
    std::vector<Wire> wires;
    std::string expected;
    std::string directions;
    for (int a = 0; a < count; ++a) {
      for (int b = a + 1; b < count; ++b) {
        if (!wires.empty() && *rc::gen::arbitrary<bool>()) continue;
        const Wire& wire =
            wires.emplace_back(Wire{a, b, *rc::gen::inRange(1, 400'000), *rc::gen::inRange(0, 50'000'000)});
        expected += fmt::format("{}-{} {} {};", a, b, ToString(Mbps(wire.mbps)), ToString(wire.ns * 1ns));
        directions += fmt::format("{0} {1}\n{1} {0}\n", a, b);
      }
    }
    const std::vector<std::string> formats = InEachFormat(count, wires);
    RC_ASSERT(LinksIn(*rc::gen::elementOf(
                  FormsOf(formats, *rc::gen::elementOf(std::vector<size_t>{0, 1, 2, 3, 4, 5})))) == expected);
    const Topology netBench =
        ReadTopologyFile(
            fmt::format("|V|={}\n|E|={}\nToRs=set(0)\nServers=set(0)\nSwitches=incl_range(1,{})\n{}", count,
                        2 * wires.size(), count - 1, directions))
            .topology;
    RC_ASSERT(netBench.Links().size() == wires.size() + 1);
    for (const Wire& wire : wires)
      RC_ASSERT(netBench.LinksBetween(std::to_string(wire.a), std::to_string(wire.b)).size() == 1U);
  }));
}

TEST(TopologyFiles, KeepParallelLinksAndLoneNodesAndMakeNamesDistinct) {
  const Scenario scenario =
      ReadTopologyFile(R"(graph [ node [ id 0 label "x" ] node [ id 1 label "x" ] node [ id 2 label "x-2" ]
      node [ id 3 label "h1" ] edge [ source 0 target 1 ] edge [ source 1 target 0 ]
      edge [ source 2 target 2 ] ])");
  std::vector<std::string> names;
  for (const Topology::Node& node : scenario.topology.Nodes()) names.push_back(node.name);
  EXPECT_THAT(names, testing::ElementsAre("x", "x-3", "x-2", "h1-2", "h1", "h2", "h3", "h4"));
  EXPECT_EQ(scenario.topology.LinksBetween("x", "x-3").size(), 2U);
  EXPECT_THAT(scenario.warnings,
              testing::ElementsAre(HasSubstr("f:1: the name \"x\" is in use"),
                                   HasSubstr("f:3: the link from \"x-2\" to itself is left out")));
}

TEST(TopologyFiles, ALinkInBothDirectionsIsOneOnlyWhereTheFormatSaysSo) {
  const std::string link = "a-b 1Gbps 1us;";
  EXPECT_EQ(LinksIn("a b\nb a\n"), link);
  EXPECT_EQ(LinksIn("a b\nb a\na b\n"), link + "b-a 1Gbps 1us;" + link);
  EXPECT_EQ(
      LinksIn("<graphml><key id='rate'/><graph edgedefault='directed'><node id='a'/><node id='b'/><edge "
              "source='a' target='b'/>"
              "<edge source='a' target='b'><data key='rate'>2Mbps</data></edge><edge source='b' target='a'/>"
              "<edge source='b' target='a'><data key='rate'>1Mbps</data></edge></graph></graphml>"),
      link + "a-b 2Mbps/1Mbps 1us;");
}

TEST(TopologyFiles, EdgeListsComeInManyStyles) {
  EXPECT_EQ(LinksIn("a b {'weight': 3, 'delay': '2ms'}\nb c {}\n"), "a-b 1Gbps 2ms;b-c 1Gbps 1us;");
  EXPECT_EQ(LinksIn("From,To\nNew York,Los Angeles\n"), "New York-Los Angeles 1Gbps 1us;");
  EXPECT_EQ(LinksIn("node1 node2\nnode2 node3\n"), "node1-node2 1Gbps 1us;node2-node3 1Gbps 1us;");
  EXPECT_EQ(LinksIn("My network\n1 2 7\n"), "1-2 1Gbps 1us;");
  EXPECT_EQ(LinksIn("# source target delay_ms\n1 2 7\n"), "1-2 1Gbps 7ms;");
  EXPECT_THAT(WarningsOf(ReadTopologyFile("1 2 7\n")), HasSubstr("f:1: numbers with no unit"));
  const Topology mininet = ReadTopologyFile("h1 s1\nh2 s1\ns2\n").topology;
  EXPECT_EQ(std::pair(mininet.Hosts().size(), mininet.SwitchCount()), std::pair(size_t{2}, size_t{2}));
}

TEST(TopologyFiles, DelayFollowsTheGreatCircleOnRequest) {
  const std::string graph =
      "graph [ node [ id 0 lat 0 lon 10 ] node [ id 1 Latitude 90 Longitude 0 ] node [ id 2 ]\n"
      "edge [ source 0 target 1 ] edge [ source 1 target 2 ] ]";
  // A quarter of a meridian, at two thirds of the speed of light.
  const auto quarter = std::chrono::nanoseconds(std::llround(M_PI / 2 * 6371e3 / 2e8 * 1e9));
  const Sets sets{"topology.delay_from_coordinates=true"};
  EXPECT_EQ(LinksIn(graph, sets), "0-1 1Gbps " + ToString(quarter) + ";1-2 1Gbps 1us;");
  EXPECT_THAT(WarningsOf(ReadTopologyFile(graph, sets)), HasSubstr("\"2\" has no coordinates"));
  EXPECT_EQ(LinksIn(graph), "0-1 1Gbps 1us;1-2 1Gbps 1us;");
}

TEST(TopologyFiles, AKeyThatTheFileSupersedesIsNamedAndNotSaved) {
  Scenario scenario = ReadWith(kFileScenario, "h1 s1 5Gbps\nh2 s1 5Gbps\n",
                               {"topology.rate=2Gbps", "topology.delay=3us", "duration=1s"});
  EXPECT_THAT(scenario.warnings,
              testing::ElementsAre(HasSubstr("rate has no effect; the topology file already decides this")));
  EXPECT_THAT(WriteScenario(scenario),
              testing::AllOf(HasSubstr("\ndelay = \"3us\""), testing::Not(HasSubstr("\nrate"))));
}

TEST(TopologyFiles, FaultsNameTheLineAndTheCause) {
  const std::string netBench = "|V|=2\n|E|=2\nToRs=set(0,1)\nServers=set(0,1)\nSwitches=set()\n";
  const std::string basicSim =
      "num_nodes=2\nswitches=set(0,1)\nswitches_which_are_tors=set(0,1)\nservers=set()\n"
      "undirected_edges=set(0-1)\nnum_undirected_edges=";
  for (const auto& [file, message] : std::vector<std::pair<std::string, std::string>>{
           {"\n# nothing\n", "f: the file is empty"},
           {"<graphml>\n<graph>\n<node id='a'>", "f:3: the XML is broken or cut short"},
           {"<graphml><graph>\n<node id='a'/>\n<node id='a'/></graph></graphml>",
            "f:3: the node on line 2 has the id \"a\" too"},
           {"<graphml><graph><node id='a'/>\n<edge source='a' target='b'/></graph></graphml>",
            "f:2: no node has the id \"b\""},
           {"<graphml><graph>\n<hyperedge/></graph></graphml>", "f:2: Weft has no hyperedges"},
           {"<graphml><graph><node id='&#xD800;'/></graph></graphml>", "not Unicode text"},
           {"<!DOCTYPE graphml [\n<!ENTITY a 'aa'>]><graphml/>", "f:2: the file defines an XML entity"},
           {"<?xml version='1.0' encoding='ISO-8859-2'?><graphml>\xb3</graphml>",
            "does not read the encoding"},
           {"<svg></svg>", "XML but not GraphML"},
           {"graph [\nnode [ id 1\n", "the [ of line 2 is closed"},
           {"graph [\nnode [ label \"a ] ]", "f:2: a quote is not closed"},
           {"graph [ node [ id 1 ]\nedge [ source 1 ] ]", "f:2: an edge needs a source and a target"},
           {"graph [ node [ id 1 ]\nedge [ rate \"fast\" ] ]", "f:2: \"rate\": \"fast\" is not a number"},
           {"graph [ ]", "the file has no nodes"},
           {"{\"nodes\": []}", "JSON but not a graph"},
           {"2 1 1\n0\n0 1 1Gbps 1us\n", "f:3: expected two nodes, a rate, a delay and an error rate"},
           {"2 1 1\n0\n0 2 1Gbps 1us 0\n", "f:3: there is no node 2"},
           {"2 1 1\n0\n0 1 1Gbps 1us 5\n", "f:3: \"5\" is not a probability"},
           {"3 2 1\n0\n0 1 1Gbps 1us 0\n", "declares 2 switches, but 1 are listed"},
           {netBench + "0 1\n", "f:2: |E| is 2, but 1 are listed"},
           {"|V|=2\n|E|=0\n", "Servers= is missing"},
           {basicSim + "2\n", "f:6: num_undirected_edges is 2, but 1 are listed"},
           {basicSim + "1\nlink_net_device_queue=red(1p)\n",
            "f:7: link_net_device_queue: Weft has only drop_tail"},
           {"a b\nb c d e\n", "f:2: expected two nodes"},
           {"from,to,cost\na,b,1\nTotal,,1\n", "f:3: the link has only one end"},
           {"a b 5parsecs\n", "f:1: \"5parsecs\" has the unknown unit"}}) {
    EXPECT_THAT(RefusalWith(kFileScenario, file), HasSubstr(message));
  }
  EXPECT_THAT(Refusal("[topology]\nkind = 'file'"),
              HasSubstr("s.toml:2: a topology from a file needs its path"));
  EXPECT_THAT(Refusal("[topology]\nkind = 'file'\npath = 'none'"),
              HasSubstr("s.toml:3: none: cannot be read"));
}

TEST(Export, ReadsBackTheSameInWeftAndThroughNetworkx) {
  std::vector<Topology> topologies{
      ReadTopologyFile("3 1 2\n1\n0 1 1Gbps 1us 0\n2 1 1Gbps 1us 0.5\n").topology};
  std::vector<std::string> scenarios = SmallTopologies();
  scenarios.emplace_back("topology = {kind = 'ring', hosts_per_switch = 0}");
  scenarios.emplace_back("topology = {kind = 'custom', links = [[' ', '  ']]}");
  scenarios.emplace_back(
      R"(topology = {kind = 'custom', hosts = [{name = ' <a> ', ip = '1.2.3.4', mac = '02:00:00:00:00:09'}, 'b&"'],
      links = [[' <a> ', '1', {delay = '1ps', queue = '3kB', loss = 1e-7, cost = 9, ecn_threshold = '2p'}], ['1', 'b&"']]})");
  scenarios.back().erase(scenarios.back().find('\n'), 1);
  for (const std::string& text : scenarios)
    topologies.push_back(ParseScenario(text, "s.toml", {}, Extent::Topology).topology);
  const TempFolder folder;
  std::vector<std::string> command{"/usr/bin/python3", "-c", R"(
import sys, networkx as nx
for path in sys.argv[1:]:
    nx.write_graphml(nx.read_graphml(path), path))"};
  for (const Topology& topology : topologies) {
    // The file does not say whether servers relay.
    const Scenario back = ReadTopologyFile(ExportTopology(topology, "x.graphml"),
                                           topology.FirstMultihomed() ? Sets{"topology.relay=true"} : Sets{});
    EXPECT_EQ(WholeOf(back.topology), WholeOf(topology));
    EXPECT_EQ(WarningsOf(back), "");
    EXPECT_EQ(WholeOf(ReadTopologyFile(ExportTopology(topology, "x.dot")).topology), WholeOf(topology));
    command.push_back(folder.Write(std::to_string(command.size()), ExportTopology(topology, "x.graphml")));
  }
  REQUIRE_JUDGE("/usr/bin/python3", "-c", "import networkx");
  ASSERT_EQ(Execute(command).err, "");
  // networkx lists the links in an order of its own.
  const auto lines = [](Topology topology) {
    for (LinkId id = 0; id < topology.Links().size(); ++id) {
      Topology::Link& link = topology.GetLink(id);
      if (link.a > link.b) std::swap(link.a, link.b);
    }
    const std::vector<std::string> all = Split(WholeOf(topology), '\n');
    return std::multiset(all.begin(), all.end());
  };
  for (size_t i = 0; i < topologies.size(); ++i)
    EXPECT_EQ(lines(ReadTopologyFile(ReadBytes(command[3 + i])).topology), lines(topologies[i]));
}

TEST(Patterns, KeepWithinThePartsOfATopology) {
  // h1 to h3, h4 and h5, and h6 alone.
  const std::string parts = "a b\nb c\nd e\nf\n";
  for (const auto& [keys, count] : {std::pair("pattern = 'all-to-all'", 8),
                                    {"pattern = 'all-pairs'", 4},
                                    {"pattern = 'shift'", 5},
                                    {"pattern = 'permutation'", 5},
                                    {"pattern = 'all-to-one', to = 'h5'", 1},
                                    {"pattern = 'random', flows = 300", 8},
                                    {"pattern = 'inter-rack', load = 0.5, flows = 300", 8}}) {
    const Scenario scenario =
        ReadWith(fmt::format("{}traffic = [{{size = 1, {}}}]", kFileScenario, keys), parts);
    std::set<std::pair<uint32_t, uint32_t>> pairs;
    for (const Flow& flow : scenario.workload.flows) {
      EXPECT_TRUE(flow.source != flow.destination && std::max(flow.source, flow.destination) < 5 &&
                  (flow.source < 3) == (flow.destination < 3));
      pairs.emplace(flow.source, flow.destination);
    }
    EXPECT_EQ(pairs.size(), count) << keys;
    EXPECT_THAT(scenario.warnings, testing::Contains(HasSubstr("the hosts are in 3 unconnected parts")));
  }
  EXPECT_THAT(WarningsOf(ReadWith(
                  std::string(kFileScenario) + "traffic = [{size = 1, from = 'h1', to = 'h4'}]", parts)),
              HasSubstr("\"h4\" is unreachable from \"h1\""));
}

}  // namespace
}  // namespace weft::test
