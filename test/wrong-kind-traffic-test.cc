// Files of one kind, given as a size table, a flow list or a scenario.

#include <filesystem>

#include "support/samples.h"

namespace weft::test {
namespace {

constexpr const char* kAsSizes = "topology = {k = 2}\ntraffic = [{pattern = 'random', sizes = 'f'}]";
// Enough hosts and time that no list is refused for the lack of them.
constexpr const char* kAsFlows =
    "duration = '1s'\ntopology = {kind = 'line', switches = 1, hosts_per_switch = 500}\ntraffic = [{file = "
    "'f'}]";

TEST(WrongKindOfTraffic, EverySampleOfAnotherKindIsRefused) {
  REQUIRE_SAMPLES();
  size_t tried = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(SamplePath(""))) {
    if (!entry.is_regular_file()) continue;
    const std::string path = entry.path();
    SCOPED_TRACE(path);
    const auto under = [&](const char* folder) { return path.rfind(SamplePath(folder), 0) == 0; };
    const std::string bytes = ReadBytes(path);
    EXPECT_TRUE(under("cdf/") || RefusalWith(kAsSizes, bytes).rfind("f:", 0) == 0);
    EXPECT_TRUE(under("flows/") || RefusalWith(kAsFlows, bytes).rfind("f:", 0) == 0);
    EXPECT_THROW(LoadScenario(path), InputError);
    ++tried;
  }
  EXPECT_GT(tried, 100U);
}

TEST(WrongKindOfTraffic, TheRefusalSaysWhatTheFileLooksLike) {
  for (const auto& [text, look] : std::vector<std::pair<std::string, std::string>>{
           {"<?xml version='1.0'?>\n<graphml></graphml>\n", "a topology in GraphML"},
           {"graph [\n node [ id 0 ]\n]\n", "a topology in GML"},
           {"graph g {\n a -- b\n}\n", "a topology in DOT"},
           {"3 1 2\n0\n0 1 1Gbps 1us 0\n0 2 1Gbps 1us 0\n", "a topology of HPCC"},
           {"Nodes 16\nTiers 2\n", "a topology of htsim"},
           {"|V|=2\n|E|=2\n0 1\n1 0\n", "a topology of NetBench"},
           {"h1 s1\ns1 s2\ns2 h2\n", "a list of links"},
           {"source,target,rate_mbps\na,b,1\n", "a list of links"},
           {"{\"flows\": [\n1\n]}\n", "JSON"},
           {"[topology]\nk = 4\n", "a scenario"},
           {"The flows go from one host to another, whatever their size\n", "prose"},
           {"We counted the flows that were lost in May and found\n0\nwhich is what we had hoped to find "
            "there\n"
            "and so we went on with the work as before\n",
            "prose"},
           {"2024-05-01 12:00:01 INFO started\n2024-05-01 12:00:02 INFO 0.5 done\n", "a log"}}) {
    EXPECT_THAT(RefusalWith(kAsSizes, text), testing::EndsWith("; the file looks like " + look));
    EXPECT_THAT(RefusalWith(kAsFlows, text), testing::EndsWith("; the file looks like " + look));
    EXPECT_TRUE(look == "a scenario" || RefusalWith(text, "") != "it was accepted") << text;
  }
  EXPECT_THAT(RefusalWith(kAsFlows, "100 0.5\n200 1\n"), testing::EndsWith("looks like a size table"));
  EXPECT_THAT(RefusalWith(kAsSizes, "1\n0 1 3 100 5 0\n"),
              testing::EndsWith("looks like a flow list of HPCC"));
  EXPECT_THAT(RefusalWith(kAsSizes, "src,dst,size\nh1,h2,5\n"), testing::EndsWith("looks like a flow list"));
  EXPECT_THAT(RefusalWith(kAsSizes, "100 0.5\n200 0.2\n300 1\n"), testing::Not(HasSubstr("looks like")));
}

TEST(WrongKindOfTraffic, AFirstLineAloneMakesNoList) {
  for (const char* text : {"2024\n", "Nodes 16\n", "Errors\n0\n", "0\nerrors\n"})
    EXPECT_NE(RefusalWith(kAsFlows, text), "it was accepted") << text;
}

TEST(WrongKindOfTraffic, AFileThatIsValidAsTwoKindsGetsAWarning) {
  EXPECT_THAT(WarningsOf(ReadWith(kAsSizes, "2 1\n3 1\n4 1\n")), HasSubstr("could also be a list of links"));
  EXPECT_THAT(WarningsOf(ReadWith(kAsSizes, "100 7 0.5\n200 7 1\n")),
              HasSubstr("the middle column is not used"));
  EXPECT_THAT(WarningsOf(ReadWith(kAsFlows, "0 1 2 5 1\n1 2 3 5 1\n")), HasSubstr("read as basic-sim's"));
  EXPECT_EQ(WarningsOf(ReadWith(kAsSizes, "1000 50\n2000 100\n")), "");
  EXPECT_EQ(WarningsOf(ReadWith(kAsFlows, "0,1,2,5,1,,\n")), "");
}

}  // namespace
}  // namespace weft::test
