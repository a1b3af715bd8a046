#include "support/samples.h"
#include "topologies/formats/graph-formats.h"

namespace weft::test {
namespace {

TEST(Docs, EachExampleOfAFormatIsRead) {
  const std::string page =
      ReadBytes(InSource("docs/topology-files.md")) + ReadBytes(InSource("docs/formats.md"));
  const auto read = [&](const std::string& tag, const std::string& scenario) {
    SCOPED_TRACE(tag);
    const size_t begin = page.find('\n', page.find("```" + tag + "\n")) + 1;
    Scenario found =
        ReadWith("duration = '1s'\n" + scenario, page.substr(begin, page.find("```", begin) - begin));
    EXPECT_EQ(WarningsOf(found), "");
    return found;
  };
  for (const char* tag :
       {"xml", "gml", "dot", "json", "edges", "hpcc-topology", "netbench", "basic-sim-topology",
        "htsim-topology", "sndlib", "sndlib-xml", "brite", "rocketfuel", "containerlab", "mininet"})
    EXPECT_EQ(read(tag, "topology = {kind = 'file', path = 'f'}").topology.Hosts().size(), 2U) << tag;
  for (const std::string& name : TopologyFormats()) EXPECT_THAT(page, HasSubstr('`' + name + '`'));
  for (const char* tag : {"hpcc-flows", "htsim", "basic-sim-flows", "csv"})
    EXPECT_EQ(read(tag, "topology = {k = 4}\ntraffic = [{file = 'f'}]").workload.flows.at(1).size, 500'000U)
        << tag;
  EXPECT_DOUBLE_EQ(read("sizes", "topology = {k = 4}\ntraffic = [{pattern = 'shift', sizes = 'f'}]")
                       .traffic[0]
                       .sizes->Mean(),
                   500 * .2 + 2750 * .4 + 252'500 * .4);
}

}  // namespace
}  // namespace weft::test
