#include <filesystem>

#include "support/results.h"

namespace weft::test {
namespace {

std::string Times(size_t count, const std::string& piece) {
  std::string text;
  for (size_t i = 0; i < count; ++i) text += piece;
  return text;
}

class InputLimits : public testing::Test {
 protected:
  /// What `weft check` says of the file "f" in 512 MB of address space, which its libraries share.
  std::string Refusal(const std::string& key) {
    folder.Write("s.toml", key == "path"
                               ? "topology = {kind = 'file', path = 'f'}"
                               : "topology = {k = 4}\ntraffic = [{pattern = 'shift', " + key + " = 'f'}]");
    const Finished done =
        Execute({"prlimit", "--as=512000000", InBuild("weft"), "check", "s.toml"}, folder.Path());
    EXPECT_EQ(done.status, 2) << done.err;
    return done.err;
  }

  TempFolder folder;
};

TEST_F(InputLimits, ALargeFileIsRefusedUnread) {
  std::filesystem::resize_file(folder.Write("f", "a b\n"), uint64_t{1} << 33);
  for (const char* key : {"path", "sizes", "file"})
    EXPECT_THAT(Refusal(key), HasSubstr("f: is past the limit of"));
}

TEST_F(InputLimits, TooManyNodesLinksOrLevelsAreRefusedUnderAMemoryCap) {
  for (const auto& [file, message] : std::vector<std::pair<std::string, std::string>>{
           {"<graphml>" + Times(1'000'000, "<a>"), "100 levels"},
           {"graph [" + Times(1'000'000, "a ["), "100 levels"},
           {"<graphml><graph>" + Times(300'001, "<node/>"), "300000 nodes"},
           {"4000000000 1 1\n0\n0 1 1Gbps 1us 0\n", "300000 nodes"},
           {"2 1 4000000000\n0\n0 1 1Gbps 1us 0\n", "1000000 links"},
           {"|V|=99999999999\n", "300000 nodes"},
           {"num_nodes=99999999999\n", "300000 nodes"},
           {Times(1'000'001, "1 2\n"), "1000000 links"},
           {Times(1'000'000, "1 "), "300000 cells"}}) {
    folder.Write("f", file);
    EXPECT_THAT(Refusal("path"), HasSubstr("past the limit of " + message));
  }
}

TEST_F(InputLimits, SmallFilesThatStandForHugeNetworksAreRefusedUnderAMemoryCap) {
  std::string names;
  for (int i = 0; i < 1001; ++i) names += fmt::format("n{} ", i);
  std::string bomb = "a0: &a0 [x, x, x, x, x, x, x, x, x, x]\n";
  for (int i = 1; i < 12; ++i)
    bomb += fmt::format("a{0}: &a{0} [{1}]\n", i, Times(10, fmt::format("*a{}, ", i - 1)));
  const std::string tier = "Downlink_speed_Gbps 1\nDownlink_Latency_ns 1\n";
  for (const auto& [file, message] : std::vector<std::pair<std::string, std::string>>{
           {"graph {" + Times(1'000'000, "{"), "100 levels"},
           {fmt::format("graph {{ {{{0}}} -- {{{0}}} }}", names), "1000000 links"},
           {"{\"nodes\":" + Times(1'000'000, "["), "100 levels"},
           {"{\"links\": [], \"nodes\": [" + Times(300'000, "0,") + "0]}", "300000 nodes"},
           {"topology:\n  nodes: " + Times(4'000'000, "["), "100 levels"},
           {bomb + "topology:\n  nodes: *a11\n", "10000000 values"},
           {"<network><networkStructure>" + Times(300'001, "<node/>"), "300000 nodes"},
           {"?SNDlib network\nDEMANDS (" + Times(1000, "("), "100 levels"},
           {"Topology: ( 2 Nodes, 4000000000 Edges )\n", "1000000 links"},
           {"4000000000 8 1 0 1 H100\n0\n0 1 1Gbps 1us 0\n", "300000 nodes"},
           {fmt::format("Nodes 4000\nTiers 2\nPodsize 4000\nTier 0\nRadix_Down 1\nRadix_Up 4000\n{0}Tier "
                        "1\nRadix_Down 4000\n{0}",
                        tier),
            "1000000 links"}}) {
    folder.Write("f", file);
    EXPECT_THAT(Refusal("path"), HasSubstr("past the limit of " + message));
  }
}

TEST_F(InputLimits, TooManyFlowsAreRefusedUnderAMemoryCap) {
  folder.Write("f", "src,dst,size\n" + Times(10'001, Times(1000, "0,1,1\n")));
  EXPECT_THAT(Refusal("file"), HasSubstr("10001000 flows take the scenario past the limit"));
}

}  // namespace
}  // namespace weft::test
