// The JSON Schema for editors, as an independent validator reads it.

#include <nlohmann/json.hpp>

#include <filesystem>

#include "support/results.h"

namespace weft::test {
namespace {

class EditorSchema : public testing::Test {
 protected:
  void SetUp() override {
    REQUIRE_JUDGE("/usr/bin/python3", "-c", "import jsonschema, tomllib");
    UseSchemaOf("weft");
  }

  void UseSchemaOf(const std::string& program) const {
    folder.Write("schema.json", Succeed({InBuild(program), "reference", "--schema"}));
  }

  std::string MistakesIn(std::vector<std::string> files) const {
    files.insert(files.begin(), {"/usr/bin/python3", InSource("test/judges/schema.py"), "schema.json"});
    return Succeed(files, folder.Path());
  }

  /// Writes each text to a file of its own, and returns their names.
  std::vector<std::string> Written(const std::vector<std::string>& texts) const {
    std::vector<std::string> names;
    for (const std::string& text : texts)
      folder.Write(names.emplace_back(fmt::format("{}.toml", names.size())), text);
    return names;
  }

  TempFolder folder;
};

TEST_F(EditorSchema, AcceptsEveryScenarioOfTheProjectAndWhatCheckPrints) {
  std::vector<std::string> files;
  std::vector<std::string> checked;
  for (const std::string top : {"examples", "bench", "test/released"}) {
    for (const auto& entry : std::filesystem::recursive_directory_iterator(InSource(top))) {
      if (entry.path().extension() != ".toml" || entry.is_symlink()) continue;
      files.push_back(entry.path());
      // Those of the papers and the benchmark take long to check.
      if (top == "bench" || files.back().find("/examples/papers/") != std::string::npos) continue;
      const Finished done = Weft({"check", entry.path()});
      if (done.status == 0) checked.push_back(done.out);
    }
  }
  EXPECT_GT(checked.size(), 40U);
  EXPECT_EQ(MistakesIn(files), "");
  EXPECT_EQ(MistakesIn(Written(checked)), "");
}

TEST_F(EditorSchema, AcceptsTheUnusualFormsThatWeftAccepts) {
  const std::string tree = "topology = {k = 4}\n";
  const std::vector<std::string> names = Written({
      "#:schema ./schema.json\nseed = 2.0\ntopology = {k = 4e0, queue = 30000, loss = 0}",
      R"([topology]
         kind = 'custom'
         hosts = ['a', {name = 'b', ip = '10.0.0.9'}]
         links = [['a', 's'], ['b', 's', {delay = '5us', cost = 2}]])",
      tree + "traffic = [{from = ['h1', 'h2'], to = 'h3', pattern = 'all-to-one', size = 1e3},\n"
             "{kind = 'packet', from = 'h1', to = 'h2', size = 0, protocol = 6}]",
      tree + "event = [{at = '1s', link_down = ['edge1', 'agg1', 1]}, {at = '2s', link_up = {random = 1}}]",
      tree + "hosts = {stack = 'ns3', ns3 = {'ns3::TcpCubic::HyStart' = true}}",
      tree + "acl = [{action = 'drop', protocol = 'tcp', dst_port = 80}]",
      tree + "forwarding = {stp = {priorities = {core1 = 4096}}}",
      "[sweep]\n'topology.k' = [4, 6]\nseed = {from = 1, to = 2}\nhosts.ttl = {from = 8, to = 9}",
      tree + "traffic = [{pattern = 'shift', size = 1}]\n[sweep]\n'traffic.1.size' = [1, '2kB']\n"
             "'forwarding.\"scheme\"' = ['ecmp']\nhosts = [{ttl = 9}, {ttl = 8}]\n"
             "'my.cases' = [{label = 1, duration = '1s'}]\nmore.cases = [{label = 'a'}]",
  });
  for (const std::string& name : names) EXPECT_THAT(Weft({"check", name}, folder.Path()).status, 0) << name;
  EXPECT_EQ(MistakesIn(names), "");
}

TEST_F(EditorSchema, RefusesWrongKeysChoicesTypesAndRangesAsWeftDoes) {
  std::vector<std::string> texts{"seeed = 1",
                                 "seed = '1'",
                                 "seed = -1",
                                 "format = 3",
                                 "ties = 'random'",
                                 "duration = 1",
                                 "size_classes = [true, true]",
                                 "forwarding = {scheme = 'ecpm'}",
                                 "forwarding.ecpm = {}",
                                 "forwarding.cold_start = 1",
                                 "hosts.mss = 63",
                                 "hosts.dctcp_gain = 1.5",
                                 "traffic = {}",
                                 "traffic = [{kind = 'pakcet'}]",
                                 "traffic = [{from = [1]}]",
                                 "traffic = [{expect = 'dropped'}]",
                                 "traffic = [{kind = 'packet', from = 'h1', to = 'h2', load = 0.1}]",
                                 "event = [{at = '1s', link_down = {rnadom = 1}}]",
                                 "watch = [{link = ['h1']}]",
                                 "sweep = {seed = 1}",
                                 "sweep = {'topology.kk' = [4]}",
                                 "sweep = {'traffic.1.laod' = [1]}"};
  for (const char* table : {"buffer", "forwarding", "forwarding.arp-path", "forwarding.sibf", "hosts",
                            "hosts.rdma", "controller", "telemetry", "output", "precision", "slurm"})
    texts.push_back(fmt::format("[{}]\nmisspelt = 1", table));
  for (const char* block : {"traffic", "route", "event", "watch", "rule", "queue", "acl", "plot"})
    texts.push_back(fmt::format("[[{}]]\nmisspelt = 1", block));
  for (std::string& text : texts) text.insert(0, "topology = {k = 4}\n");
  texts.insert(texts.end(), {"topology = {kk = 4}", "topology = {k = 4.5}", "topology = {kind = 'fattree'}",
                             "topology = {overrides = [['edge1', 'agg1', {dealy = '1us'}]]}"});
  const std::vector<std::string> names = Written(texts);
  const std::string mistakes = '\n' + MistakesIn(names);
  for (size_t i = 0; i < names.size(); ++i) {
    EXPECT_TRUE(mistakes.find('\n' + names[i]) != std::string::npos) << texts[i];
    EXPECT_EQ(Weft({"check", names[i]}, folder.Path()).status, 2) << texts[i];
  }
}

TEST_F(EditorSchema, HasThePartsThatAProgramRegisters) {
  const std::vector<std::string> names = Written(
      {"topology = {kind = 'hypercube', dimensions = 3}", "forwarding = {scheme = 'soonest', soonest = {}}"});
  EXPECT_THAT(MistakesIn(names), testing::AllOf(HasSubstr("'dimensions' was"), HasSubstr("'soonest' was")));
  UseSchemaOf("scratch/hypercube");
  EXPECT_EQ(MistakesIn({names[0]}), "");
  UseSchemaOf("scratch/soonest");
  EXPECT_EQ(MistakesIn({names[1]}), "");
}

/// A table or a type that the schema does not know would take any value.
void ExpectEveryKeyTyped(const nlohmann::json& schema, const std::string& path) {
  if (schema.contains("items")) ExpectEveryKeyTyped(schema["items"], path);
  if (schema.is_array()) return;
  EXPECT_TRUE(schema.contains("type") || schema.contains("anyOf")) << path;
  const nlohmann::json properties = schema.value("properties", nlohmann::json::object());
  for (const auto& each : properties.items()) ExpectEveryKeyTyped(each.value(), path + '.' + each.key());
}

TEST(EditorSchemaText, StatesTheHelpTypeRangeAndDefaultOfEachKey) {
  const auto schema = nlohmann::json::parse(Weft({"reference", "--schema"}).out);
  ExpectEveryKeyTyped(schema, "");
  nlohmann::json format = schema["properties"]["format"];
  EXPECT_THAT(format["description"].get<std::string>(), HasSubstr("version of the scenario language"));
  format.erase("description");
  EXPECT_EQ(format.dump(), R"({"default":2,"maximum":2,"minimum":1,"type":"integer"})");
  // Its default depends on `format`.
  EXPECT_FALSE(schema["properties"]["hosts"]["properties"]["profile"].contains("default"));
  EXPECT_EQ(schema.dump().find("]("), std::string::npos);
}

}  // namespace
}  // namespace weft::test
