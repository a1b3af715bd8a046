// The formats of other tools, beyond those of topology-file-test.cc.

#include <fmt/ranges.h>

#include <set>

#include "support/topology-files.h"
#include "topologies/export.h"

namespace weft::test {
namespace {

using Faults = std::vector<std::pair<std::string, std::string>>;

void ExpectFaults(const Faults& faults) {
  for (const auto& [file, message] : faults) EXPECT_THAT(TopologyRefusal(file), HasSubstr(message)) << file;
}

std::string WarningsIn(const std::string& file) { return WarningsOf(ReadTopologyFile(file)); }

std::string HostsIn(const std::string& file) {
  const Topology topology = ReadTopologyFile(file).topology;
  std::string names;
  for (const NodeId host : topology.Hosts()) names += topology.GetNode(host).name + ";";
  return names;
}

/// The node at each port.
std::string PeersOf(const Topology& topology, const std::string& name) {
  std::string peers;
  for (const auto& port : topology.GetNode(topology.NodeNamed(name)).ports)
    peers += topology.GetNode(port.peer).name + ";";
  return peers;
}

constexpr const char* kGpuLinks =
    "4|5|6|7\n0|4|2400Gbps|0.000025ms|0\n1|4|2400Gbps|0.000025ms|0\n2|5|2400Gbps|0.000025ms|0\n"
    "3|5|2400Gbps|0.000025ms|0\n0|6|100Gbps|0.0005ms|0\n2|6|100Gbps|0.0005ms|0\n1|7|100Gbps|0.0005ms|0\n"
    "3|7|100Gbps|0.0005ms|0\n";

TEST(HpccRelatives, GiveTheNetworkThatHpccsOwnHeaderGives) {
  const auto spaced = [](const std::string& header) { return TableForms(header + "\n" + kGpuLinks)[0]; };
  const Topology plain = ReadTopologyFile(spaced("8|4|8")).topology;
  ASSERT_EQ(std::tuple(plain.Hosts().size(), plain.SwitchCount(), plain.Links().size()),
            std::tuple(4U, 4U, 8U));
  for (const auto& [header, format, warning] :
       {std::tuple("8|2|2|2|8|A100", "a SimAI topology", "each GPU is a host"),
        {"8|2|2|2|8|H100|2", "a SimAI topology", "each GPU is a host"},
        {"8|4|2|8|2400Gbps|100000000000", "a Reverie topology", "f:7: the first line gives 2.4Tbps"},
        {"8|4|8|3", "an HPCC topology", "does not know this form"},
        {"8|4|1|8|3", "an HPCC topology", "does not know this form"}}) {
    const Scenario read = ReadTopologyFile(spaced(header));
    EXPECT_EQ(WholeOf(read.topology), WholeOf(plain)) << header;
    EXPECT_THAT(read.topology.Source(),
                testing::EndsWith(fmt::format("f: {} with 8 nodes and 8 links", format)));
    EXPECT_THAT(WarningsOf(read), HasSubstr(warning));
  }
  for (const std::string& form : TableForms(std::string("8|2|2|2|8|A100\n") + kGpuLinks))
    EXPECT_EQ(WholeOf(ReadTopologyFile(form).topology), WholeOf(plain)) << form;
  const std::string reverie =
      "3 1 1 2 25000000000 25000000000\n2\n0 2 25000000000 2us 0\n1 2 25000000000 2us 0\n";
  EXPECT_EQ(LinksIn(reverie), "h1-2 25Gbps 2us;h2-2 25Gbps 2us;");
  EXPECT_EQ(WarningsIn(reverie), "");
  ExpectFaults({{spaced("8|1|2|3|5"), "HPCC's own would be \"8 4 8\""},
                {spaced("8|4"), "HPCC's links below a first line"}});
}

std::string HtsimTier(int tier, const std::string& keys) {
  return fmt::format("\nTier|{}\nDownlink_speed_Gbps|100\nDownlink_Latency_ns|500\n{}", tier, keys);
}

std::string HtsimLeafSpine(const std::string& leaf, const std::string& spine) {
  return "Nodes|8\nTiers|2\nPodsize|8\n" + HtsimTier(0, "Radix_Down|4\n" + leaf) + HtsimTier(1, spine);
}

std::string Spaced(std::string table) {
  std::replace(table.begin(), table.end(), '|', ' ');
  return table;
}

TEST(HtsimTopologies, TwoTiersAreTheBuiltInLeafSpine) {
  const Topology built =
      ParseScenario(
          "topology = {kind = 'leaf-spine', leaves = 2, spines = 4, rate = '100Gbps', delay = '500ns'}",
          "s.toml", {}, Extent::Topology)
          .topology;
  for (const std::string& form :
       TableForms("Nodes|8\nTiers|2\nPodsize|8" + HtsimTier(0, "Radix_Down|4\nRadix_Up|4") +
                  HtsimTier(1, "Radix_Down|2\n")))
    EXPECT_EQ(WholeOf(ReadTopologyFile(form).topology), WholeOf(built)) << form;
}

TEST(HtsimTopologies, ThreeTiersHaveTheFiguresOfAFatTree) {
  const std::string pod = "Radix_Down|3\nRadix_Up|3\n";
  Scenario read = ReadTopologyFile(Spaced("Nodes|54\nTiers|3\nPodsize|9\n" + HtsimTier(0, pod) +
                                          HtsimTier(1, pod) + HtsimTier(2, "Radix_Down|6\n")));
  EXPECT_EQ(WarningsOf(read), "");
  EXPECT_EQ(PeersOf(read.topology, "agg5"), "edge4;edge5;edge6;core2;core5;core8;");
  read.topology.SetSource("");
  EXPECT_EQ(
      DescribeTopology(read.topology, true),
      DescribeTopology(ParseScenario("topology = {k = 6}", "s.toml", {}, Extent::Topology).topology, true));
}

TEST(HtsimTopologies, BundlesQueuesAndOversubscriptionAreKept) {
  const Scenario read = ReadTopologyFile(
      Spaced(HtsimLeafSpine("Radix_Up|2\nOversubscribed|2\nQueue_Down|9000\nQueue_Up|30000\n",
                            "Radix_Down|4\nBundle|2\nQueue_Down|60000\nColour|red\n")));
  EXPECT_EQ(PeersOf(read.topology, "spine1"), "leaf1;leaf1;leaf2;leaf2;");
  EXPECT_EQ(ToString(read.topology.Links().front().properties.queue), "9kB");
  EXPECT_EQ(ToString(read.topology.Links().back().properties.queue), "30kB");
  EXPECT_THAT(read.warnings,
              testing::ElementsAre(HasSubstr("\"Colour\" is not used"), HasSubstr("the queue between")));
  EXPECT_THAT(WarningsIn(Spaced(HtsimLeafSpine("Radix_Up|2\n", "Radix_Down|2\n"))),
              HasSubstr("oversubscription of 2, not 1"));
  ExpectFaults(
      {{Spaced(HtsimLeafSpine("Radix_Up|4\n", "Radix_Down|3\n")), "f:14: Radix_Down is 3, but"},
       {Spaced(HtsimLeafSpine("", "Radix_Down|2\n")), "f:5: tier 0 has no Radix_Up"},
       {Spaced(HtsimLeafSpine("Radix_Down|4\n", "")), "f:9: \"Radix_Down\" is given twice"},
       {"Nodes 8\nTiers 2\nPodsize 8\n", "f:2: Tiers is 2, but the file has no section \"Tier 0\""}});
}

TEST(HtsimTopologies, SwitchLatencyGivesTheTimesOfSwitchDelay) {
  const TempFolder folder;
  const auto time = [&](const std::string& key, const std::string& set) {
    const std::string path =
        folder.Write("f", Spaced(HtsimLeafSpine("Radix_Up|4\n" + key, "Radix_Down|2\n" + key)));
    return Simulate(
               "traffic = [{from = 'h1', to = 'h8', size = '100kB'}]",
               {"topology={kind='file'}", "topology.path=" + path, "forwarding.scheme=ecmp", kNoJitter, set})
        .Flow()["fct_s"];
  };
  const double inFile = time("Switch_Latency_ns|301\n", "topology.switch_delay=0s");
  EXPECT_EQ(inFile, time("", "topology.switch_delay=301ns"));
  EXPECT_GT(inFile, time("", "topology.switch_delay=0s"));
}

TEST(DotFiles, HaveChainsSubgraphsAndDefaults) {
  for (const std::string& form : SavedForms(R"(/* a lab */ Graph "the lab" { // with notes
      graph [rankdir=LR]; edge [rate="10Gbps"]
      a -- b -- c [delay_us=5; color=red]
      subgraph cluster_1 { edge [rate=2Gbps] c -- {d; "e" + "\"f"} }
      a -- d; a [label=<<b>A</b>>]; b [label="B"]; d [label="two\nlines"]
    }
)"))
    EXPECT_EQ(LinksIn(form), "a-B 10Gbps 5us;B-c 10Gbps 5us;c-d 2Gbps 1us;c-e\"f 2Gbps 1us;a-d 10Gbps 1us;");
  EXPECT_EQ(LinksIn("graph { a -- b; b -- a }"), "a-b 1Gbps 1us;b-a 1Gbps 1us;");
  EXPECT_EQ(LinksIn("strict graph { a -- b; b -- a [delay=\"2us\"] }"), "a-b 1Gbps 2us;");
  EXPECT_EQ(LinksIn("digraph { a -> b [rate_mbps=100]; b -> a [rate_mbps=10]; b -> c [dir=both]; a -> c "
                    "[style=invis] }"),
            "a-b 100Mbps/10Mbps 1us;b-c 1Gbps 1us;");
  EXPECT_EQ(
      HostsIn("graph { x [function=host]; { node [kind=server] y } z; h1 [kind=switch]; {x y h1} -- z }"),
      "x;y;");
  EXPECT_THAT(WarningsIn("graph {\na -- b [label=\"10G\", weight=3, penwidth=2] }"),
              HasSubstr("f:2: these attributes are not used: \"label\", \"weight\";"));
  ExpectFaults({{"graph {\na -> b }", "f:2: a graph joins its nodes with --"},
                {"graph {\na -- b\n", "f:2: expected a node, an edge or }, found the end"},
                {"graph {\nsw-a -- b }", "a name with a hyphen needs quotes"},
                {"graph {\n\"a -- b }", "f:2: a quote is not closed"},
                {"graph { a } graph { b }", "more than one graph"},
                {"graph {\na -- b [rate=fast] }", "f:2: \"rate\": \"fast\" is not a number"}});
}

TEST(DotFiles, KeepTheirPortsOrSayThatTheyCannot) {
  const Scenario lab = ReadTopologyFile(
      R"(graph lab { "sw1":"p2" -- "sw2":"p2"; "h1":"eth1" -- "sw1":"p1"; "h2":"eth1" -- "sw2":"p1" })");
  EXPECT_EQ(PeersOf(lab.topology, "sw1") + PeersOf(lab.topology, "sw2"), "h1;sw2;h2;sw1;");
  EXPECT_EQ(WarningsOf(lab), "");
  EXPECT_EQ(PeersOf(ReadTopologyFile("graph { a:swp1 -- b:swp1 }").topology, "a"), "b;h1;");
  EXPECT_THAT(WarningsIn("graph { a:swp49 -- b:swp1 }"), HasSubstr("port 49 of \"a\" becomes port 1"));
  const Scenario ring = ReadTopologyFile("graph { a:1 -- b:2; b:1 -- c:2; c:1 -- a:2 }");
  EXPECT_EQ(ring.topology.FabricLinkCount(), 3U);
  EXPECT_THAT(WarningsOf(ring), HasSubstr("becomes port"));
}

TEST(DotFiles, AnExportOfTheFirstReleaseKeepsItsHostsAndRates) {
  const std::string file =
      "graph topology {\n  \"pc\" [shape=ellipse];\n  \"h1\" [shape=box];\n  \"pc\" -- \"h1\" "
      "[tooltip=\"2.5Gbps 3us\"];\n}\n";
  EXPECT_EQ(LinksIn(file) + HostsIn(file) + WarningsIn(file), "pc-h1 2.5Gbps 3us;pc;");
}

TEST(TopologyFiles, KeepARateForEachDirection) {
  const std::string links = "a-b 100Mbps/10Mbps 1us;b-c 1Gbps 1us;";
  const std::string headed = "source,target,rate,reverse_rate\na,b,100Mbps,10Mbps\nb,c\n";
  EXPECT_EQ(LinksIn(headed), links);
  EXPECT_EQ(LinksIn("a b 100Mbps\nb a 10Mbps\nb c\nc b\n"), links);
  EXPECT_EQ(
      LinksIn("num_nodes=2\nswitches=set(0,1)\nswitches_which_are_tors=set(0,1)\nservers=set()\nundirected_"
              "edges=set(0-1)\n"
              "num_undirected_edges=1\nlink_net_device_data_rate_megabit_per_s=map(1->0: 10, 0->1: 100)\n"),
      "0-1 100Mbps/10Mbps 1us;");
  const Topology topology = ReadTopologyFile(headed).topology;
  for (const char* name : {"x.graphml", "x.dot"}) {
    const Scenario back = ReadTopologyFile(ExportTopology(topology, name));
    EXPECT_EQ(WholeOf(back.topology) + WarningsOf(back), WholeOf(topology)) << name;
  }
  EXPECT_THAT(TopologyRefusal("a b 1Gbps 2Gbps\n"), HasSubstr("f:1: the link has a second rate"));
  EXPECT_THAT(WarningsIn("a b {'rate': '1Gbps', 'bandwidth': '2Gbps'}\n"),
              HasSubstr("the later one is used"));
}

TEST(JsonFiles, AreTheGraphsThatNetworkxWrote) {
  REQUIRE_JUDGE("/usr/bin/python3", "-c", "import networkx");
  const TempFolder folder;
  ASSERT_EQ(Execute({"/usr/bin/python3", "-W", "ignore", "-c", R"(
import json, networkx as nx
multi = nx.MultiGraph([('a', 'b'), ('a', 'b'), ('b', 'c'), ('c', 'c')])
for i, graph in enumerate([nx.gnm_random_graph(12, 30, seed=1), nx.grid_2d_graph(3, 2), multi, nx.cycle_graph(4).to_directed()]):
    for n, (a, b, data) in enumerate(graph.edges(data=True)):
        data.update(rate_mbps=n + 1, delay='2us', note=float('nan'))
    for name, data in [('links', nx.node_link_data), ('adjacency', nx.adjacency_data), ('elements', nx.cytoscape_data)]:
        open(f'{i}.{name}', 'w').write(json.dumps(data(graph), indent=i or None))
    open(f'{i}.edges', 'w').write(open(f'{i}.links').read().replace('"links"', '"edges"'))
    with open(f'{i}', 'w') as out:
        for a, b, rate in graph.edges(data='rate_mbps'):
            for x, y in [] if a == b else [(a, b)] if graph.is_directed() else [(a, b), (b, a)]:
                print(f'{x}>{y} {rate}Mbps 2us', file=out)
)"},
                    folder.Path())
                .err,
            "");
  for (const std::string graph : {"0", "1", "2", "3"}) {
    std::vector<std::string> expected = Split(ReadBytes(folder / graph), '\n');
    expected.erase(std::remove(expected.begin(), expected.end(), ""), expected.end());
    for (const char* form : {".links", ".edges", ".adjacency", ".elements"}) {
      const Topology topology =
          ReadTopologyFile(ReadBytes(folder / (graph + form)), {"topology.hosts_per_switch=0"}).topology;
      std::vector<std::string> found;
      for (const Topology::Node& node : topology.Nodes()) {
        for (const auto& port : node.ports) {
          const LinkProperties& own = topology.GetLink(port.Link()).properties;
          found.push_back(fmt::format("{}>{} {} {}", node.name, topology.GetNode(port.peer).name,
                                      ToString(own.RateFrom(port.direction % 2)), ToString(own.delay)));
        }
      }
      EXPECT_THAT(found, testing::UnorderedElementsAreArray(expected)) << graph << form;
    }
  }
}

TEST(JsonFiles, NameTheLineOfAFault) {
  for (const std::string& form :
       SavedForms(R"({"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0}]})"
                  "\n"))
    EXPECT_EQ(LinksIn(form), "b-a 1Gbps 1us;");
  const std::string nodes = "{\"nodes\": [{\"id\": 1}, {\"id\": 2}],\n\"links\": [\n";
  ExpectFaults({{nodes + "{\"source\": 1, \"target\": 3}]}", "f:3: no node has the id \"3\""},
                {nodes + "{\"source\": 1}]}", "f:3: an edge needs a source and a target"},
                {nodes + "{\"source\": 1, \"target\": 2,\n\"loss\": 7\n}]}",
                 "f:4: \"loss\": \"7\" is not a probability"},
                {nodes + "{\"source\": 1,", "f:3: the JSON is broken or cut short"},
                {nodes + "],\n\"links\": []}", "\"links\" is given twice, on the lines 2 and 4"},
                {"[1, 2]", "JSON but not a graph"}});
}

TEST(SndlibFiles, GiveInstalledCapacitiesAndNameWhatIsLeftOut) {
  const std::string head = "?SNDlib native format; type: network; version: 1.0\n";
  const std::string body =
      "NODES (\n North ( 10.0 55.0 )\n East ( 10.0 52.0 ) # a note\n West\n)\nLINKS (\n"
      " L1 ( North East ) 10000.00 0.00 0.00 0.00 ( )\n L2 ( East West ) 0.00 0.00 4.00 0.00 ( 40.00 9.00 "
      ")\n)\n"
      "DEMANDS (\n D1 ( North East ) 1 400.00 UNLIMITED\n)\nADMISSIBLE_PATHS ( D1 ( P0 ( L1 ) ) )\n";
  const std::string xml =
      "<network xmlns='http://sndlib.zib.de/network'><networkStructure><nodes>"
      "<node id='North'><coordinates><x>10</x><y>55</y></coordinates></node>"
      "<node id='East'><coordinates><x>10</x><y>52</y></coordinates></node><node id='West'/></nodes><links>"
      "<link><source>North</source><target>East</target><preInstalledModule><capacity>10000.0</capacity></"
      "preInstalledModule></link>"
      "<link><source>East</source><target>West</target><routingCost>4</"
      "routingCost><additionalModules><addModule/></additionalModules></link>"
      "</links></networkStructure><demands><demand/></demands></network>\n";
  for (const std::string& file : {head + body, xml}) {
    // Three degrees of a meridian are 333.585 km.
    for (const std::string& form : SavedForms(file))
      EXPECT_EQ(LinksIn(form, {"topology.delay_from_coordinates=true"}),
                "North-East 10Gbps 1.667924ms;East-West 1Gbps 1us;");
    EXPECT_THAT(ReadTopologyFile(file).warnings,
                testing::ElementsAre(HasSubstr("taken to be in Mb/s"), HasSubstr("no pre-installed capacity"),
                                     HasSubstr("routing costs"), HasSubstr("modules"), HasSubstr("demands")));
  }
  EXPECT_THAT(LinksIn(head + "META (\n unit = KBITPERSEC\n)\n" + body), HasSubstr("North-East 10Mbps"));
  ExpectFaults({{head + "NODES (\na\n)\nLINKS (\n)\n", "has no links, as in a matrix of demands"},
                {head + "NODES ( a b )\nLINKS (\nL ( a c ) 1 0 0 0 ( ) )", "f:4: no node has the id \"c\""},
                {head + "NODES ( a b )\nLINKS (\nL ( a b ) 1 0 ( ) )", "f:4: \"(\" is not a number"},
                {head + "NODES ( a b\n", "f:2: the file ends before"},
                {"?SNDlib native format; type: solution; version: 1.0\n", "a model or a solution"}});
}

TEST(BriteFiles, GiveDelaysAndRates) {
  const std::string head = "Topology: ( 3 Nodes, 2 Edges )\nModel ( 2 ): 3 100 10";
  const std::string nodes =
      "\n\nNodes: (3)\n5 10 10 1 1 -1 RT_NODE\n6 40 50 2 2 -1 RT_NODE\n7 70 90 1 1 -1 RT_NODE\n\nEdges: "
      "(2):\n";
  const std::string first = "0\t5\t6\t50.0\t0.17\t100.0\t-1\t-1\tE_RT\tU\n";
  const std::string rest = nodes + first + "1 6 7 50.0 -1.00 2.5 -1 -1 E_AS U\n";
  std::vector<std::string> forms = SavedForms(head + rest);
  forms.push_back(head + '\0' + rest);
  for (const std::string& form : forms) EXPECT_EQ(LinksIn(form), "5-6 100Mbps 170us;6-7 2.5Mbps 1us;");
  EXPECT_THAT(WarningsIn(head + rest), HasSubstr("f:11: a link whose delay is negative"));
  ExpectFaults({{head + nodes + first, "f:9: the file declares 2 edges, but 1 are listed"},
                {head + nodes + first + "1 6 8 50.0 1 1\n", "f:11: no node has the id \"8\""},
                {head + rest + "The end\n", "f:12: expected an edge"}});
}

TEST(RocketfuelFiles, AreWeightsOrLatenciesOnlyIfSomethingSaysSo) {
  const std::string rows = "A,+XX1|San+B,+XX2|7\nSan+B,+XX2|A,+XX1|7\nSan+B,+XX2|C3|2.5\nC3|San+B,+XX2|2.5\n";
  for (const std::string& form : TableForms(rows)) {
    if (form.find("SAN") == std::string::npos) {
      EXPECT_EQ(LinksIn(form), "A,+XX1-San+B,+XX2 1Gbps 1us;San+B,+XX2-C3 1Gbps 1us;") << form;
    }
  }
  EXPECT_THAT(WarningsIn(Spaced(rows)), HasSubstr("could be Rocketfuel's weights or its latencies"));
  EXPECT_EQ(LinksIn("# Latencies\n" + Spaced(rows)),
            "A,+XX1-San+B,+XX2 1Gbps 7ms;San+B,+XX2-C3 1Gbps 2.5ms;");
  const TempFolder folder;
  const Scenario weights =
      ParseScenario("topology = {kind = 'file', hosts_per_switch = 0}", "s.toml",
                    {"topology.path=" + folder.Write("weights.intra", Spaced(rows))}, Extent::Topology);
  EXPECT_EQ(std::pair(weights.topology.GetLink(0).RoutingCost(), weights.topology.GetLink(1).RoutingCost()),
            std::pair(14UL, 5UL));
  EXPECT_THAT(weights.topology.Source(), HasSubstr("Rocketfuel's weights with 3 nodes and 2 links"));
  EXPECT_THAT(TopologyRefusal(Spaced(rows) + "C3 D4\n"), HasSubstr("f:5: expected two routers and a number"));
}

TEST(ContainerlabFiles, GiveHostsPortsAndLinks) {
  const std::string head = R"(name: lab
pc: &pc {kind: linux}
topology:
  defaults: {kind: nokia_srlinux}
  groups: {routers: {kind: linux, image: "frrouting/frr"}}
  nodes:
    sw:
    r: {group: routers}
    pc1: *pc
    pc2: {<<: *pc, exec: [ip link]}
  links:
)";
  const std::string file = head + R"(    - endpoints: ["pc1:eth1", "sw:e1-2"]
    - {type: veth, endpoints: [{node: sw, interface: e1-1}, {node: r, interface: eth1}], vars: {delay: 3us}, mtu: 9000}
    - endpoints: ["pc2:eth1", "r:eth2"]
    - endpoints: ["r:eth3", "host:r-eth3"]
)";
  for (const std::string& form : SavedForms(file))
    EXPECT_EQ(LinksIn(form) + HostsIn(form), "sw-r 1Gbps 3us;pc1-sw 1Gbps 1us;pc2-r 1Gbps 1us;pc1;pc2;");
  EXPECT_THAT(ReadTopologyFile(file).warnings,
              testing::ElementsAre(HasSubstr("f:10: exec and"),
                                   HasSubstr("f:15: a link that does not join two nodes"),
                                   HasSubstr("f:13: these attributes are not used: \"mtu\"")));
  ExpectFaults({{head + "    - endpoints: [\"sw:e1\", \"x:e1\"]\n", "f:12: no node has the id \"x\""},
                {head + "    - endpoints: [\"sw:e1\"]\n", "f:12: a link needs a list of two endpoints"},
                {file + "    - endpoints: [\"pc1:eth1\", \"r:eth9\"]\n", "has a link on line 12 too"},
                {head + "    - endpoints: [\"sw:e1\n", "the YAML is broken or cut short"},
                {head + "    - &self [*self]\n", "f:12: an alias cannot be inside"}});
}

TEST(MininetFiles, KeepPortsAndLeaveControllersOut) {
  const std::string hosts = "h1 h1-eth0:s1-eth2\nweb web-eth0:s2-eth1\n";
  const std::string first = "s1 lo:  s1-eth1:s2-eth2 s1-eth2:h1-eth0\n";
  for (const std::string& form : SavedForms(fmt::format(
           "mininet> net\n{}{}s2 lo:  s2-eth1:web-eth0 s2-eth2:s1-eth1\nc0\nmininet> \n", hosts, first))) {
    const Scenario read = ReadTopologyFile(form);
    EXPECT_EQ(PeersOf(read.topology, "s1") + PeersOf(read.topology, "s2") + HostsIn(form) + WarningsOf(read),
              "s2;h1;web;s1;h1;web;");
    EXPECT_THAT(DescribeTopology(read.topology, true),
                HasSubstr("f: the output of Mininet's net with 4 nodes and 3 links\"\n}"));
  }
  ExpectFaults({{hosts + first, "is the file cut short?"},
                {hosts + "and so on\n", "f:3: expected a node and its interfaces"}});
}

}  // namespace
}  // namespace weft::test
