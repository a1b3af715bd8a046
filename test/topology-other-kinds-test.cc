// Files that are no topologies, given as topologies.

#include <filesystem>

#include "support/topology-files.h"

namespace weft::test {
namespace {

TEST(OtherKindsOfFile, AreRefusedAsWhatTheyLookLike) {
  for (const auto& [file, kind] : std::vector<std::pair<std::string, std::string>>{
           {"0 1 1\n1 0 1\n1 1 0\n", "an adjacency matrix"},
           {",a,b,c\na,0,5,0\nb,5,0,2\nc,0,2,0\n", "an adjacency matrix"},
           {"4\n0 1 0 0\n0 0 1 0\n0 0 0 1\n1 0 0 0\n", "an adjacency matrix"},
           {"0 1 2 3\n1 2\n2 3\n3\n", "an adjacency list"},
           {"3 2\n0 10 20\n1 30 40\n2 50 60\n0 1 28\n1 2 28\n", "the output of Inet"},
           {"3 2\n0 1 28\n1 2 28\n", "the counts of nodes and links"},
           {"%%MatrixMarket matrix coordinate pattern\n3 3 2\n1 2\n2 3\n", "the counts of nodes and links"},
           {"1 @Paris,+France + bb (1) -> <2> =a.example r0\n2 @Lyon,+France (1) -> <1> =b.example r0\n",
            "(.cch)"},
           {"p edge 3 2\ne 1 2\ne 2 3\n", "a DIMACS graph"},
           {"*Vertices 2\n1 a\n2 b\n*Edges\n1 2\n", "a Pajek network"},
           {"100 0.5\n1000 1\n", "a table of flow sizes"},
           {"size,cdf\n100,50\n1000,100\n", "a table of flow sizes"},
           {"0 0\n1000 20\n5000 70\n90000 100\n", "a table of flow sizes"},
           {"0.5 17\n1.5 19\n2.5 12\n", "a table of numbers"},
           {"run,seed,mean,low\necmp,1,0.5,0.4\necmp,2,0.6,0.5\n", "a table of something else"},
           {"2\n1 2 3 100 2000 0.001\n2 1 3 100 5000 0.002\n", "a flow list"},
           {"0,1,2,12500000,0,,\n", "a flow list"},
           {"src,dst,size_bytes,start_ms\nh1,h2,2000,0\n", "a flow list"},
           {"Nodes 16\nConnections 1\n0->13 start 0 size 2000\n", "a flow list of htsim"},
           {"[topology]\nkind = 'ring'\n", "a scenario"},
           {"from mininet.topo import Topo\nnum_nodes = 4\n", "a Python script"},
           {"import networkx\ngraph = load()\nprint(graph[0])\n", "a Python script"},
           {"#!/bin/sh\ncd results\nmake all\n", "a program"},
           {"h1-eth0<->s1-eth1 (OK OK)\n", "Mininet's links or dump"},
           {"in_port=1,actions=output:2\nin_port=2,actions=output:1\n", "OpenFlow rules"},
           {"12:00:01 started\n12:00:02 stopped\n", "a log"},
           {"[2024-05-01 12:00:01] up\n[2024-05-01 12:00:09] down\n", "a log"},
           {"INFO starting\nINFO listening\nERROR stopped\n", "a log"},
           {"name: lab\nsize: 3\n", "settings"},
           {"1 -> 2\n2 -> 3\n", "a sign such as ->"},
           {"a,b 1 0\nb,c 2 0\n", "two kinds of separator"},
           {"The network has four switches.\nEach of them serves one host.\n", "prose"},
           {"Dear colleague, the results are in the shared folder\nand the rest will follow soon\nBest "
            "regards\n",
            "prose"},
           {"Hello there, how are you?\nQuite well, thank you.\n", "prose"},
           {"apples 3\npears 5\nplums 12\n", "prose"},
           {"a\x02 b\x03\n", "binary data"}}) {
    EXPECT_THAT(TopologyRefusal(file), testing::AllOf(HasSubstr("looks like"), HasSubstr(kind))) << file;
  }
  EXPECT_THAT(TopologyRefusal("a b fast\nb c\nc a\n"), HasSubstr("f:1: expected two nodes"));
}

TEST(OtherKindsOfFile, ThatAreValidEdgeListsTooGetAWarning) {
  for (const auto& [file, kind] : {std::pair("1000 50\n2000 100\n", "a table of flow sizes"),
                                   {"0 1\n1 0\n", "an adjacency matrix"},
                                   {"4 3\n0 1\n1 2\n2 3\n", "a list of links below a row with the counts"},
                                   {"src,dst,size\nh1,h2,1000\n", "a flow list"},
                                   {"Hello world\n", "prose"}}) {
    EXPECT_THAT(WarningsOf(ReadTopologyFile(file)), HasSubstr(std::string("it could also be ") + kind));
  }
  EXPECT_EQ(WarningsOf(ReadTopologyFile("source target\n1000 50\n2000 100\n")), "");
}

TEST(OtherKindsOfFile, OtherNotationsOfAGraphAreRefused) {
  for (const auto& [file, kind] : {std::pair("1 s1\n2 s2\n3 s3\n#\n1 2\n2 3\n3 1\n", "Trivial Graph Format"),
                                   {"1 1\n2 2\n#\n1 2 label\n", "Trivial Graph Format"},
                                   {"a b c\nb c\nc d\nd\n", "an adjacency list"},
                                   {"s1 s2 s3\ns2 s4\ns3 s4\n", "an adjacency list"},
                                   {"a 2\nb {}\nc {}\nb 1\nc {}\nc 0\n", "an adjacency list"},
                                   {"s1:eth1 s2:eth1\ns2:eth2 s3:eth1\n", "links between ports"},
                                   {"h1-eth0 s1-eth1\nh2-eth0 s1-eth2\n", "links between ports"}}) {
    EXPECT_THAT(TopologyRefusal(file), HasSubstr(kind)) << file;
  }
  EXPECT_EQ(LinksIn("1 2\n2 3\n#\n1 3\n"), "1-2 1Gbps 1us;2-3 1Gbps 1us;1-3 1Gbps 1us;");
}

TEST(LossInAFile, IsInPercentWhereTheFileSaysSo) {
  for (const char* file : {"source,target,loss\ns1,s2,0.005\n", "source,target,loss\ns1,s2,0.5%\n",
                           "source,target,loss (%)\ns1,s2,0.5\n", "source,target,loss_percent\ns1,s2,0.5\n",
                           "source,target,delay,loss\n,,ms,%\ns1,s2,1,0.5\n",
                           "# rates in Mbps, loss in %\nsource,target,rate,loss\ns1,s2,10,0.5\n",
                           "# a link with a loss of 0.5%\nsource,target,loss\ns1,s2,0.005\n"}) {
    const Scenario scenario = ReadTopologyFile(file);
    const Topology& topology = scenario.topology;
    EXPECT_DOUBLE_EQ(topology.GetLink(topology.LinksBetween("s1", "s2")[0]).properties.loss, 0.005) << file;
    EXPECT_EQ(WarningsOf(scenario), "") << file;
  }
  EXPECT_THAT(WarningsOf(ReadTopologyFile("source,target,loss\ns1,s2,1\n")),
              HasSubstr("loses 100% of its frames"));
}

TEST(ContainersWithNoLink, AreNotTheHostsOfALab) {
  const Scenario lab = ReadTopologyFile(
      "topology:\n  nodes:\n    r1: {kind: nokia_srlinux}\n    r2: {kind: nokia_srlinux}\n"
      "    grafana: {kind: linux}\n  links:\n    - endpoints: ['r1:e1-1', 'r2:e1-1']\n");
  EXPECT_EQ(lab.topology.Hosts().size(), 2U);
  EXPECT_THAT(WarningsOf(lab), HasSubstr("\"grafana\", is left out"));
}

TEST(OtherKindsOfFile, AreNotSeenInOrdinaryEdgeLists) {
  std::string path;
  for (int i = 0; i < 100; ++i) path += fmt::format("{} {}\n", i, i + 1);
  for (const std::string& file : std::vector<std::string>{
           path, "0 1\n", "0 1\n1 2\n2 0\n", "h1 s1\n", "Lisboa Madrid\nMadrid Paris\n",
           "New York,St. Louis\nSt. Louis,Los Angeles\n", "10.0.0.1 10.0.0.2\n10.0.0.2 10.0.0.3\n",
           "00:00:00:00:00:01 s1\n00:00:00:00:00:02 s1\n", "Host 1,Switch 1\nHost 2,Switch 1\n",
           "7018 3356\n3356 174\n174 7018\n", "Lisboa Madrid 1Gbps\n", "topology core\ncore graph\n"}) {
    EXPECT_EQ(WarningsOf(ReadTopologyFile(file)), "") << file;
  }
  EXPECT_EQ(LinksIn("Topology: 2 nodes, 1 edges in all\n0 1\n"), "0-1 1Gbps 1us;");
  EXPECT_EQ(LinksIn("Lisboa Madrid\nParis\n"), "Lisboa-Madrid 1Gbps 1us;");
  EXPECT_EQ(LinksIn("0 1 0.5\n1 2 1\n"), "0-1 1Gbps 1us;1-2 1Gbps 1us;");
  EXPECT_EQ(LinksIn("u,v,weight\n0,1,5\n1,2,5\n2,0,5\n"), "0-1 1Gbps 1us;1-2 1Gbps 1us;2-0 1Gbps 1us;");
}

TEST(OtherKindsOfFile, EveryPublicSampleOfThemIsRefused) {
  REQUIRE_SAMPLES();
  for (const char* folder : {"cdf", "flows", "openflow13"}) {
    size_t files = 0;
    for (const auto& entry : std::filesystem::recursive_directory_iterator(SamplePath(folder))) {
      if (!entry.is_regular_file()) continue;
      ++files;
      EXPECT_THROW(ReadTopologyFile(ReadBytes(entry.path())), InputError) << entry.path();
    }
    EXPECT_GT(files, 10U) << folder;
  }
}

TEST(OtherKindsOfFile, EveryPageOfTheManualAndEveryScriptIsRefused) {
  for (const char* folder : {"docs", "tools"}) {
    for (const auto& entry : std::filesystem::directory_iterator(InSource(folder))) {
      if (!entry.is_regular_file()) continue;
      EXPECT_THROW(ReadTopologyFile(ReadBytes(entry.path())), InputError) << entry.path();
    }
  }
}

}  // namespace
}  // namespace weft::test
