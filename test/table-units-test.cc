// What a table states of its own numbers: in its header, in a row of units, in a title or in a comment.

#include <fmt/ranges.h>

#include "settings/text/words.h"
#include "support/samples.h"

namespace weft::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;
using TextsAndMessages = std::vector<std::pair<std::string, std::string>>;

constexpr const char* kWithSizes = "topology = {k = 2}\ntraffic = [{pattern = 'random', sizes = 'f'}]";
constexpr const char* kWithFlows = "topology = {k = 2}\ntraffic = [{file = 'f'}]";
constexpr const char* kWithLinks = "topology = {kind = 'file', path = 'f'}";

double MeanRead(const Scenario& scenario) { return scenario.traffic[0].sizes->Mean(); }

TEST(TableUnits, HeadingsHaveTheirUnitInAnySpelling) {
  for (const auto& [text, read] : TextsAndMessages{{"Size in KB", "size kB"},
                                                   {"Size/KB", "size kB"},
                                                   {"size [KiB]", "size KiB"},
                                                   {"Size (in kilobytes)", "size kB"},
                                                   {"sizeInMBytes", "size MB"},
                                                   {"size\u00a0(kbit)", "size kbit"},
                                                   {"Size (Mb)", "size Mb"},
                                                   {"# of packets", "of packets"},
                                                   {"Start time in msec", "starttime ms"},
                                                   {"begin_s", "begin s"},
                                                   {"start/\u00b5s", "start us"},
                                                   {"Rate (Mbit/s)", "rate Mbit/s"},
                                                   {"rate_gbit_per_s", "rate Gbit/s"},
                                                   {"rate (MB/s)", "rate MB/s"},
                                                   {"RATE (MBPS)", "rate Mbit/s"},
                                                   {"node_b", "nodeb "},
                                                   {"s", "s "},
                                                   {"loss (%)", "loss% "}}) {
    EXPECT_EQ(Lower(Heading(text).Name()) + " " + Heading(text).Unit(), read);
  }
}

TEST(TableUnits, ValuesHaveTheirUnitInAnySpelling) {
  EXPECT_EQ(ParseForeignBytes("12", "bits").count, 2U);
  EXPECT_EQ(ParseForeignBytes("1e3", "bit").count, 125U);
  EXPECT_EQ(ParseForeignBytes("1.5 megabits", "").count, 187'500U);
  EXPECT_EQ(ParseForeignRate("2", "MiB/s").bitsPerSecond, 16U << 20);
  EXPECT_EQ(ParseForeignRate("2 kilobits per second", "").bitsPerSecond, 2000U);
  EXPECT_EQ(ParseForeignDuration("2 Minutes", ""), 120s);
  EXPECT_THROW(ParseForeignBytes("1Mb", ""), std::invalid_argument);
}

TEST(TableUnits, ASizeTableIsInTheUnitThatItStates) {
  // In steps of its unit, the table has a mean of 50 / 2 + 525 / 2.
  for (const auto& [top, bytes] : std::vector<std::pair<std::string, double>>{
           {"Size in KB|CDF\n", 1e3},
           {"Object size (MB)|CDF\n", 1e6},
           {"Size (kilobytes)|Cumulative probability\n", 1e3},
           {"Size/KB|CDF\n", 1e3},
           {"size [KiB]|cdf\n", 1024},
           {"Size (bits)|cdf\n", 0.125},
           {"Length in packets|cdf\n", 1460},
           {"KB|cdf\n", 1e3},
           {"Flow size KB|cdf\n", 1e3},
           {"# sizes in KB (1 KB = 1024 bytes)\n", 1024},
           {"size|cdf\nKB|-\n", 1e3},
           {"size|cdf\n[kbit]|[-]\n", 125},
           {"size|cdf\n(MB)\n", 1e6},
           {"size|cdf\n# MB|-\n", 1e6},
           {"# size_kb|cdf\n", 1e3},
           {"# sizes are in kB\n", 1e3},
           {"% Unit: packets\nsize|cdf\n", 1460},
           {"Flow size distribution (MB)\nsize|cdf\n", 1e6},
           {"Web search flow sizes in KiB\n", 1024},
           {"# queue size in packets; packet size (bytes): 1500\nsize|cdf\n", 1},
           {"# Most flows are under 100 KB\n", 1}}) {
    for (const char* separator : {",", " ", "\t", ";"}) {
      const std::string table = Replaced(top + "50|0.5\n1000|1\n", "|", separator);
      SCOPED_TRACE(table);
      Scenario scenario = ReadWith(kWithSizes, table);
      EXPECT_EQ(MeanRead(scenario), 287.5 * bytes);
      EXPECT_THAT(scenario.warnings, IsEmpty());
      const Scenario saved = ReadWith(Replaced(WriteScenario(scenario), "inputs/", ""), table);
      EXPECT_EQ(MeanRead(saved), 287.5 * bytes);
      EXPECT_THAT(saved.warnings, IsEmpty());
    }
  }
}

TEST(TableUnits, ARowOfUnitsMayBeginWithPercent) {
  EXPECT_EQ(MeanRead(ReadWith(kWithSizes, "cdf,size\n%,KB\n50,50\n100,1000\n")), 287'500);
}

TEST(TableUnits, ASizeTableInDoubtIsReadAsBytesWithAWarning) {
  for (const auto& [top, message] : TextsAndMessages{
           {"Size (blocks),CDF\n", "f:1: the header \"Size (blocks),CDF\" is not understood"},
           {"Size (1000 bytes),CDF\n", "is not understood"},
           {"size,cdf\n(blocks),(-)\n", "is not understood"},
           {"Latency,CDF\n", "is not understood"},
           {"KB size,CDF\n", "may state another unit"},
           {"# sizes in thousands of bytes\n",
            "f:1: \"# sizes in thousands of bytes\" may state another unit"},
           {"# sizes in packets, converted to bytes\n", "may state another unit"},
           {"# sizes in kB\n# sizes in MB\n", "may state another unit"},
           {"# sizes in kB\nsize_bytes,cdf\n", "states another unit, but the sizes are read in bytes"},
           {"# the paper has sizes in packets; here in bytes\n", "may state another unit"},
           {"# sizes in blocks\n", "may state another unit"},
           {"size,pdf\n", "the column \"pdf\" is read as the cumulative probability"},
           {"size,CDF (%)\n", "the header says percent"},
           {"Measured in May\nby the lab\n",
            "f:1: \"Measured in May\" is taken for a title and skipped, with 1 more"}}) {
    SCOPED_TRACE(top);
    const Scenario scenario = ReadWith(kWithSizes, top + "50,0.5\n1000,1\n");
    EXPECT_EQ(MeanRead(scenario), 287.5);
    EXPECT_THAT(scenario.warnings, ElementsAre(HasSubstr(message)));
  }
}

TEST(TableUnits, SizeUnitWinsOverTheFileWithAWarning) {
  const Scenario scenario =
      ReadWith(kWithSizes, "Size in KB,CDF\n50,0.5\n1000,1\n", {"traffic.1.size_unit=bytes"});
  EXPECT_EQ(MeanRead(scenario), 287.5);
  EXPECT_THAT(scenario.warnings,
              ElementsAre(HasSubstr("f:1: the file gives its sizes in kB, but they are read in bytes")));

  const std::string packets = "# sizes in packets of 1500 bytes\n50 0.5\n1000 1\n";
  EXPECT_THAT(ReadWith(kWithSizes, packets).warnings, ElementsAre(HasSubstr("packets of 1500 bytes, but")));
  EXPECT_THAT(ReadWith(kWithSizes, packets, {"traffic.1.size_unit=1500B"}).warnings, IsEmpty());
}

TEST(TableUnits, AUnitThatCannotBeRightIsRefused) {
  for (const auto& [top, message] : TextsAndMessages{
           {"FCT (ms),CDF\n", "f:1: the column \"FCT (ms)\" is in ms, so it does not hold sizes"},
           {"size,cdf\n#DIV/0!,0.1\n", "f:2: \"#DIV/0!\" is a spreadsheet's error value"},
           {"Size (Mb),CDF\n", "f:1: the unit Mb may mean bits or bytes; write Mbit or MB"},
           {"Size (kB),CDF\nMB,\n", "f:1: the column \"Size (kB)\" has the unit \"MB\" in the row"}}) {
    EXPECT_THAT(RefusalWith(kWithSizes, top + "50,0.5\n1000,1\n"), HasSubstr(message));
  }
  for (const auto& [top, message] : TextsAndMessages{
           {"src,dst,size,start (ticks)\n", "f:1: the column \"start (ticks)\" is not understood"},
           {"src,dst,size,start\n,,blocks,ms\n", "the column \"size (blocks)\" is not understood"},
           {"src,dst,size,start\n,,ms,kB\n", "unknown unit"}}) {
    EXPECT_THAT(RefusalWith(kWithFlows, top + "h1,h2,5,7\n"), HasSubstr(message));
  }
}

TEST(TableUnits, AFlowListIsInTheUnitsThatItStates) {
  for (const char* top :
       {"src|dst|Size in KB|Start time in ms|Rate (Mbit/s)\n", "src|dst|Flow size KB|start ms|rate Mbps\n",
        "src|dst|Size/kB|start [msec]|rate (megabits per second)\n",
        "src|dst|size|start|rate\n||kB|ms|Mb/s\n", "src|dst|size|start|rate\n[-]|[-]|[kB]|[ms]|[Mbps]\n",
        "src|dst|size|start|rate\nhost|host|kilobytes|ms|Mb/s\n",
        "# src|dst|size|start|rate\n# -|-|kB|ms|Mb/s\n",
        "# sizes in kB, times in ms and rates in Mb/s\nsrc|dst|size|start|rate\n",
        "Units: kB, ms, Mb/s\nsrc|dst|size|start|rate\n"}) {
    for (const char* separator : {",", " ", "\t", ";"}) {
      const std::string list = Replaced(top + std::string("h1|h2|5|7|3\nh2|h1|5|7|3\n"), "|", separator);
      SCOPED_TRACE(list);
      const Scenario scenario = ReadWith(kWithFlows, list, {"traffic.1.kind=udp"});
      ASSERT_EQ(scenario.workload.flows.size(), 2U);
      const Flow& flow = scenario.workload.flows[0];
      EXPECT_EQ(flow.size, 5000U);
      EXPECT_EQ(flow.start, 7ms);
      EXPECT_EQ(scenario.workload.ProfileOf(flow).rate.bitsPerSecond, 3'000'000U);
      EXPECT_THAT(scenario.warnings, IsEmpty());
    }
  }
}

TEST(TableUnits, AFlowListSaysWhatItDoesNotUse) {
  for (const auto& [list, message] : TextsAndMessages{
           {"src,dst,size,start_s,end_s,weight\nh1,h2,5,0,1,3\n", "not used: \"end_s\", \"weight\""},
           {"src,dst,size,when\nh1,h2,5,1\n", "\"when\"; no column gives the start"},
           {"src,dst,size,rate_mbps\nh1,h2,5,1\n", "f:2: the rate is not used"},
           {"src,dst,size\nh1,h2,2.5\n", "f:2: the size \"2.5\" has no unit"},
           {"# times in us\nsrc,dst,size,start_ms\nh1,h2,5,1\n", "but the start times are read in ms"},
           {"# sizes in kB\n1\n0 1 3 100 5 0\n", "f:1: \"# sizes in kB\" states another unit"},
           {"1\n0 1 3 1000 2.0 9.5\n", "f:2: \"2.0\" is read as HPCC's size in bytes, but looks like a time"},
           {"# 1 KB = 1024 bytes\nsrc,dst,size_kb\nh1,h2,5\n", "but the sizes are read in kB"},
           {"h2,h1,9\nsrc,dst,size\nh1,h2,5\n", "f:1: \"h2,h1,9\" is taken for a title"},
           {"1\n0 1 3 100 5 0\nand so on\n", "f:3: \"and so on\" is not a flow"},
           {"Nodes 16\nConnections 1\n0->1 start 0 size 5\n", "f:1: the list was made for 16 nodes"}}) {
    EXPECT_THAT(ReadWith(kWithFlows, list).warnings, ElementsAre(HasSubstr(message)));
  }
}

TEST(TableUnits, TimeUnitThatDisagreesWithTheFileGetsAWarning) {
  const Sets microseconds{"traffic.1.time_unit=us"};
  const Scenario headed = ReadWith(kWithFlows, "src,dst,size,Start in ms\nh1,h2,5,7\n", microseconds);
  EXPECT_EQ(headed.workload.flows[0].start, 7ms);
  EXPECT_THAT(headed.warnings,
              ElementsAre(HasSubstr("time_unit has no effect; the list gives its times in ms")));

  const std::string htsim = "# start in ms\nConnections 1\n0->1 start 7 size 5\n";
  EXPECT_EQ(ReadWith(kWithFlows, htsim).workload.flows[0].start, 7ms);
  const Scenario noted = ReadWith(kWithFlows, htsim, microseconds);
  EXPECT_EQ(noted.workload.flows[0].start, 7us);
  EXPECT_THAT(noted.warnings,
              ElementsAre(HasSubstr("states another unit, but the start times are read in us")));
}

TEST(TableUnits, AnEdgeListIsInTheUnitsThatItStates) {
  for (const char* top :
       {"source|target|rate|delay\n||Mb/s|ms\n", "source|target|rate|delay\n-|-|(Mbit/s)|(ms)\n",
        "source|target|Rate in Mb/s|Delay (milliseconds)\n",
        "# rates in Mb/s, delays in ms\nsource|target|rate|delay\n"}) {
    for (const char* separator : {",", " ", "\t", ";"}) {
      const std::string list =
          Replaced(top + std::string("h1|s1|100|1\ns1|s2|100|5\ns2|h2|100|1\n"), "|", separator);
      SCOPED_TRACE(list);
      const Scenario scenario = ReadWith(kWithLinks, list, {}, Extent::Topology);
      std::vector<std::string> links;
      for (const Topology::Link& link : scenario.topology.Links())
        links.push_back(ToString(link.properties.rate) + " " + ToString(link.properties.delay));
      EXPECT_THAT(links, ElementsAre("100Mbps 1ms", "100Mbps 5ms", "100Mbps 1ms"));
      EXPECT_THAT(scenario.warnings, IsEmpty());
    }
  }
}

TEST(TableUnits, NodesMayBeNamedLikeUnits) {
  const Topology topology = ReadWith(kWithLinks, "start b\ns b\nms s\n", {}, Extent::Topology).topology;
  EXPECT_EQ(topology.Links().size() - topology.Hosts().size(), 3U);
}

// In steps, the mean is 100 / 2 + 1000 * 0.4 + 50500 / 10 = 5500, or 50 + 40 + 100 = 190. In lines it is
// 2845.
constexpr const char* kStepped = "100 0.5\n1000 0.9\n50500 1\n";

TEST(StatedMean, ChoosesTheInterpolationThatGivesIt) {
  for (const auto& [top, mean] : std::vector<std::pair<std::string, double>>{
           {"5500\n", 5500},
           {"190.0\n", 190},
           {"2845\n", 2845},
           {"# mean = 5500\n", 5500},
           {"# Average flow size: 5.5 kB\n", 5500},
           {"Mean size (kB): 0.19\n", 190},
           {"mean 5500\n", 5500},
           {"# The mean size of the Hadoop flows is 5500 bytes.\n", 5500},
           {"# the mean is about 3 kB\n", 2845},
           {"# mean load 0.5, mean gap 5 ms\n", 2845}}) {
    SCOPED_TRACE(top);
    Scenario scenario = ReadWith(kWithSizes, top + kStepped);
    EXPECT_NEAR(MeanRead(scenario), mean, 1e-6);
    EXPECT_THAT(scenario.warnings, IsEmpty());
    const Scenario saved = ReadWith(Replaced(WriteScenario(scenario), "inputs/", ""), top + kStepped);
    EXPECT_NEAR(MeanRead(saved), mean, 1e-6);
    EXPECT_THAT(saved.warnings, IsEmpty());
  }
}

TEST(StatedMean, OnlyWarnsAScenarioThatHasChosen) {
  for (const char* choice : {"traffic.1.interpolation=linear", "format=1"}) {
    const Scenario scenario = ReadWith(kWithSizes, std::string("5500\n") + kStepped, {choice});
    EXPECT_NEAR(MeanRead(scenario), 2845, 1e-6);
    EXPECT_THAT(
        scenario.warnings,
        ElementsAre("f:1: the file states a mean of 5500 bytes, but with interpolation \"linear\" its table "
                    "gives 2845; interpolation = \"step-upper\" gives the stated mean"));
  }
}

TEST(StatedMean, ThatNoInterpolationGivesGetsAWarning) {
  const Scenario scenario = ReadWith(kWithSizes, std::string("# mean: 4 kB\n") + kStepped);
  EXPECT_NEAR(MeanRead(scenario), 2845, 1e-6);
  EXPECT_THAT(scenario.warnings, ElementsAre(HasSubstr("no interpolation gives the stated mean")));
}

TEST(InputsRead, HaveALineEachWithTheFormatAndTheCounts) {
  const auto read = [](const char* scenario, const std::string& bytes) {
    const std::vector<std::string> lines = ReadWith(scenario, bytes).inputsRead;
    return lines.size() == 1 ? lines[0].substr(lines[0].find("/f: ") + 1) : fmt::to_string(lines.size());
  };
  EXPECT_EQ(read(kWithSizes, "Size in KB,CDF\n50,0.5\n1000,1\n"),
            "f: a size table with 2 points in kB, mean 287.5 kB");
  EXPECT_EQ(read(kWithSizes, std::string("5500\n") + kStepped),
            "f: a size table with 3 points in bytes, mean 5.5 kB, with interpolation \"step-upper\" to give "
            "the mean that it states");
  EXPECT_EQ(read(kWithFlows, "src,dst,size\nh1,h2,5\nh2,h1,5\n"), "f: a CSV flow list with 2 flows");
  EXPECT_EQ(read(kWithFlows, "1\n0 1 3 100 5 0\n"), "f: an HPCC flow list with 1 flow");
  EXPECT_EQ(read(kWithFlows, "0,0,1,5,0,,\n"), "f: a basic-sim flow list with 1 flow");
  EXPECT_EQ(read(kWithFlows, "Connections 1\n0->1 start 0 size 5\n"), "f: an htsim flow list with 1 flow");
  EXPECT_EQ(read("topology = {k = 2}\ntraffic = [{pattern = 'random', sizes = 'web-search'}]", ""), "0");
}

}  // namespace
}  // namespace weft::test
