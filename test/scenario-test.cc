#include "scenario/scenario.h"

#include <filesystem>

#include "scenario/scenario-inputs.h"
#include "scenario/scenario-traffic.h"
#include "support/results.h"

namespace weft::test {
namespace {

constexpr const char* kBase = "[topology]\nkind = 'fat-tree'\n";

TEST(Scenario, BadInputNamesTheLineAndTheCause) {
  const std::string flow = "[[traffic]]\nfrom = 'h1'\nto = 'h2'\n";
  for (const auto& [rest, message] : std::vector<std::pair<std::string, std::string>>{
           {"k = 5", "s.toml:3: k must be even, found 5"},
           {"k = 0", "s.toml:3: k: 0 is out of range"},
           {"k = 'four'", "s.toml:3: k: expected a whole number, found \"four\""},
           {"rate = '1Gbps'\nk = 200",
            "s.toml:4: 2050000 nodes and 6000000 links are past the limit of 300000 nodes"},
           {"levels = 250000", "past the limit"},
           {"rat = '1Gbps'", "s.toml:3: unknown key \"rat\"; did you mean \"rate\"?"},
           {"rate = 10", "s.toml:3: rate: \"10\" has no unit"},
           {"rate = 10Gbps", "need quotes"},
           {"rate = '0Gbps'", "s.toml:3: rate: a rate must be above zero"},
           {"delay = '-1us'", "s.toml:3: delay: \"-1us\" is negative"},
           {"loss = nan", "s.toml:3: loss: nan is not a finite number"},
           {"overrides = [\n['agg1', 'core4', {}]]", "s.toml:4: no link joins \"agg1\" to \"core4\""},
           {"[forwading]", "s.toml:3: unknown key \"forwading\"; did you mean \"forwarding\"?"},
           {"[forwarding]\nscheme = 'arppath'",
            "s.toml:4: scheme: \"arppath\" is not known; did you mean \"arp-path\"?"},
           {"[forwarding.ecmp]\nreroute = '1s'",
            "s.toml:4: unknown key \"reroute\"; did you mean \"reroute_delay\"?"},
           {"[hosts]\ntcp = 'qubic'", "s.toml:4: tcp: \"qubic\" is not known; did you mean \"cubic\"?"},
           {"[hosts]\nmss = 1461", "s.toml:4: mss: 1461 bytes do not fit"},
           {"[traffic]\nkind = 'tcp'", "s.toml:3: traffic is a list: write [[traffic]]"},
           {"[[traffic]]\nfrom = 'h1'\nto = 'h17'", "s.toml:5: unknown host \"h17\"; did you mean \"h1\"?"},
           {"[[traffic]]\nfrom = 'h1'\nto = 'edge1'", "s.toml:5: \"edge1\" is a switch"},
           {"[[traffic]]\nfrom = 'h1'\nto = 'h1'", "s.toml:5: the flow goes from \"h1\" to itself"},
           {"[[traffic]]\npattern = 'shift'\noffset = 32",
            "s.toml:5: offset 32 sends each of the 16 hosts to itself"},
           {"[[traffic]]\npattern = 'all-to-one'", "s.toml:4: this pattern needs to"},
           {flow, "s.toml:3: this traffic never ends"},
           {flow + "kind = 'udp'\nrate = '0bps'", "s.toml:7: rate: a rate must be above zero"},
           {flow + "kind = 'udp'\npacket_size = 1473", "s.toml:7: 1473 bytes do not fit"},
           {flow + "sizes = 'websearch'", "did you mean \"web-search\"?"},
           {flow + "size = 1\nload = 0.5", "s.toml:7: the arrivals never end"},
           {flow + "size = 1\nload = 0.5\nstop = '1h'",
            "s.toml:7: 2.25e+11 flows take the scenario past the limit"},
           {flow + "size = 1\nstart = '2s'\nstop = '1s'", "s.toml:8: stop must be after start"},
           {"[[event]]\nat = '1s'", "s.toml:3: an event needs exactly one of"},
           {"[[event]]\nat = '1s'\nswitch_down = 'cor1'",
            "s.toml:5: unknown node \"cor1\"; did you mean \"core1\"?"},
           {"[[event]]\nat = '1s'\nlink_down = {flow = 1, hop = 2}", "s.toml:5: there is no flow 1"},
           {"[[event]]\nat = '1s'\nlink_down = {random = 33}", "s.toml:5: 33 links are more than the 32"},
           {"[[event]]\nat = '1s'\nlink_down = {flow = 1}", "s.toml:5: link_down: expected a link like"},
           {"[output]\npcap = ['egde1']", "s.toml:4: unknown node \"egde1\"; did you mean \"edge1\"?"}}) {
    EXPECT_THAT(Refusal(kBase + rest), HasSubstr(message));
  }
}

TEST(Scenario, ABadCustomTopologyNamesTheEntry) {
  for (const auto& [rest, message] : std::vector<std::pair<std::string, std::string>>{
           {"links = [['a', 'b'],\n['b', 'b']]", "s.toml:4: the link joins \"b\" to itself"},
           {"links = [['a', 'b'],\n['b']]", "s.toml:4: links: expected a link like"},
           {"links = [['a', 'b', {dely = '1us'}]]", "did you mean \"delay\"?"},
           {R"(links = [["a", "b\u0000"]])", "has a control character"},
           {"hosts = ['h1',\n'h1']", "s.toml:4: \"h1\" is listed twice"},
           {"hosts = ['h1',\n{name = 'x', ip = '10.0.0.1'}]",
            "s.toml:4: \"h1\" and \"x\" both have the address 10.0.0.1"},
           {"hosts = [{name = 'x', mac = '01:00:00:00:00:01'}]", "is a multicast or reserved address"}}) {
    EXPECT_THAT(Refusal("[topology]\nkind = 'custom'\n" + rest), HasSubstr(message));
  }
}

TEST(Scenario, AnErrorOnTheCommandLineNamesTheArgument) {
  EXPECT_THAT(Refusal(std::string(kBase) + "k = 4", {"topology.k=7"}),
              HasSubstr("--set topology.k=7: k must be even"));
  EXPECT_THAT(Refusal(kBase, {"topology.raet=1Gbps"}), HasSubstr("--set topology.raet=1Gbps: unknown key"));
}

TEST(Scenario, WarnsOfWhatHasNoEffectButLeavesOtherSchemesInPeace) {
  const Scenario scenario = ParseScenario(std::string("duration = '1s'\n") + kBase +
                                              "rows = 2\n[forwarding.ecmp]\ndead_time = '1s'\n"
                                              "[[event]]\nat = '2s'\nswitch_up = 'core1'\nsilent = true",
                                          "s.toml");
  EXPECT_THAT(scenario.warnings, testing::ElementsAre(HasSubstr("s.toml:4: rows has no effect"),
                                                      HasSubstr("s.toml:10: silent has no effect"),
                                                      HasSubstr("s.toml:8: the event has no effect")));
}

TEST(Scenario, WhatIsWrittenReadsBackTheSameWithNoWarning) {
  std::vector<std::pair<std::string, std::string>> texts;  // and where each lies
  for (const auto& entry : std::filesystem::recursive_directory_iterator(InSource("examples"))) {
    const std::filesystem::path& path = entry.path();
    if (path.extension() == ".toml" && path.parent_path().filename() != "papers")
      texts.emplace_back(ReadBytes(path), path);
  }
  ASSERT_FALSE(texts.empty());
  for (const std::string& topology : SmallTopologies()) {
    texts.emplace_back(
        topology +
            "duration = '1s'\nevent = [{at = '1ms', link_down = {random = 1}}, {at = '2ms', link_up = {flow "
            "= 1, "
            "hop = 1}}]\n"
            "traffic = [{kind = 'udp', pattern = 'shift'}, {kind = 'ping', pattern = 'random', stop = "
            "'0.5s'}, "
            "{kind = 'request-response', pattern = 'one-to-all', from = 'h1', sizes = 'data-mining'}]",
        "s.toml");
  }
  for (const auto& [text, source] : texts) {
    Scenario first = ParseScenario(text, source);
    CiteOriginals(first);
    const std::string written = WriteScenario(first);
    Scenario second = ParseScenario(written, "saved.toml");
    CiteOriginals(second);
    EXPECT_EQ(WriteScenario(second), written);
    EXPECT_THAT(first.warnings, testing::IsEmpty());
    EXPECT_THAT(second.warnings, testing::IsEmpty());
  }
}

TEST(Docs, TheSettingsPageIsMadeFromTheDeclarations) {
  EXPECT_EQ(ReadBytes(InSource("docs/settings.md")), Weft({"reference"}).out)
      << "run: build/weft reference > docs/settings.md";
}

TEST(Docs, TheFunctionsOfTheFirstReleaseGiveTheirPartsOfTheSettingsPage) {
  const std::string page = SettingsReference();
  for (const auto& [part, last] : {std::pair(DescribeTraffic(), "`[[traffic]]`"),
                                   {OpenFlowSettings::Reference(), "`[[acl]]`"},
                                   {StudySettings::Reference(), "`[slurm]`"}}) {
    EXPECT_THAT(part, testing::AllOf(HasSubstr(last), testing::Not(HasSubstr("## `[output]`"))));
    EXPECT_NE(page.find(part), std::string::npos);
  }
}

}  // namespace
}  // namespace weft::test
