// A scheme's settings as ns-3 attributes.

#include <ns3/boolean.h>
#include <ns3/command-line.h>
#include <ns3/data-rate.h>
#include <ns3/double.h>
#include <ns3/uinteger.h>

#include "arppath/arp-path.h"
#include "bridging/spanning-tree.h"
#include "helper/topology-helper.h"
#include "openflow/openflow-scheme.h"
#include "scenario/schemes.h"
#include "support/ns3-program.h"

namespace weft::test {
namespace {

class SchemeAttributes : public Ns3Program {
 protected:
  static std::string SettingsOf(const Network& network) { return SectionOf(network.GetScheme()).Write(); }
};

TEST_F(SchemeAttributes, EveryKeyOfEverySchemeIsAnAttributeThatTakesItsOwnDefault) {
  size_t count = 0;
  for (const RegisteredScheme& registered : Schemes()) {
    const std::string type =
        "weft::" + (registered.title.empty() ? AttributeNameOf(registered.name) : registered.title);
    const std::shared_ptr<Scheme> scheme = registered.make();
    for (const Section::Declared& setting : SectionOf(*scheme).List()) {
      ns3::TypeId::AttributeInformation attribute;
      ASSERT_TRUE(
          ns3::TypeId::LookupByName(type).LookupAttributeByName(AttributeNameOf(setting.key), &attribute))
          << type << setting.key;
      EXPECT_TRUE(attribute.accessor->HasSetter()) << "ConfigStore would not save it";
      EXPECT_TRUE(attribute.checker->Check(*attribute.originalInitialValue)) << type << setting.key;
      ++count;
    }
  }
  EXPECT_GT(count, 60U);
}

TEST_F(SchemeAttributes, DefaultsOfEachTypeReachTheSchemeAndAHelpersOwnValueWins) {
  SetDefault("weft::ArpPath::LockTime", ns3::TimeValue(ns3::Seconds(2)));
  SetDefault("weft::ArpPath::LearnTime", ns3::StringValue("+3e+09ns"));
  SetDefault("weft::ArpPath::KeepUnused", ns3::BooleanValue(false));
  SetDefault("weft::ArpPath::HelloMisses", ns3::UintegerValue(7));
  SetDefault("weft::ArpPath::Repair", ns3::StringValue("path-fail"));
  SetDefault("weft::ArpPath::Move", ns3::StringValue("0"));
  FatTreeHelper helper(2);
  helper.SetSchemeAttribute("HelloMisses", ns3::UintegerValue(9));
  EXPECT_THAT(Split(SettingsOf(*helper.Install("arp-path")), '\n'),
              testing::IsSupersetOf({"lock_time = \"2s\"", "learn_time = \"3s\"", "keep_unused = false",
                                     "hello_misses = 9", "move = false", "repair = \"path-fail\""}));
  EXPECT_THAT(SettingsOf(*FatTreeHelper(2).Install("hybrid")), HasSubstr("lock_time = \"1s\""));
}

TEST_F(SchemeAttributes, ADefaultChangesWhatTheSwitchesDo) {
  SetDefault("weft::ArpPath::HelloInterval", ns3::TimeValue(ns3::MilliSeconds(250)));
  const auto network = FatTreeHelper(2).Install("arp-path");
  RunUntil(2400ms);
  EXPECT_EQ(network->HostPort(network->GetTopology().Hosts()[0]).FramesReceived(), 10U);
}

TEST_F(SchemeAttributes, TheCommandLineSetsThemAndTheControllersToo) {
  SetDefault("weft::SlickFlow::Alternatives", ns3::StringValue(""));
  SetDefault("weft::Controller::Delay", ns3::StringValue(""));
  ns3::CommandLine().Parse(std::vector<std::string>{"program", "--weft::SlickFlow::Alternatives=2",
                                                    "--weft::Controller::Delay=7ms"});
  const auto network = FatTreeHelper(4).Install("slickflow");
  EXPECT_THAT(SettingsOf(*network), HasSubstr("alternatives = 2"));
  EXPECT_EQ(network->GetScheme().AsOpenFlow()->controller.delay, 7ms);
}

TEST_F(SchemeAttributes, AProgramPrintsThemBeforeItHasCalledWeft) {
  const std::string printed =
      Succeed({InBuild("examples/ns3/bridged-loop"), "--PrintAttributes=weft::ArpPath"});
  EXPECT_THAT(printed, HasSubstr("--weft::ArpPath::LockTime=[1s]"));
  EXPECT_THAT(printed, HasSubstr("How long a broadcast locks its source address to a port."));
}

TEST_F(SchemeAttributes, ASchemeObjectTakesTheDefaultsOnlyWhereTheProgramLeftItAlone) {
  SetDefault("weft::ArpPath::LockTime", ns3::StringValue("2s"));
  SetDefault("weft::ArpPath::LearnTime", ns3::StringValue("50s"));
  SetDefault("weft::Stp::AgeingTime", ns3::StringValue("11s"));
  SetDefault("weft::Rstp::AgeingTime", ns3::StringValue("22s"));
  ArpPathSettings settings;
  settings.learnTime = 70s;
  EXPECT_THAT(SettingsOf(*FatTreeHelper(2).Install(std::make_shared<ArpPath>(settings))),
              HasSubstr("lock_time = \"2s\"\nlearn_time = \"70s\""));
  EXPECT_THAT(SettingsOf(*FatTreeHelper(2).Install(std::make_shared<SpanningTree>(false))),
              HasSubstr("\"11s\""));
  EXPECT_THAT(SettingsOf(*FatTreeHelper(2).Install(std::make_shared<SpanningTree>(true))),
              HasSubstr("\"22s\""));
}

TEST_F(SchemeAttributes, ABadValueIsRefusedWithItsCause) {
  const auto cause = [](const char* name, const ns3::AttributeValue& value) {
    return WarningsOf([&] { EXPECT_FALSE(ns3::Config::SetDefaultFailSafe(name, value)); });
  };
  EXPECT_THAT(cause("weft::ArpPath::LockTime", ns3::TimeValue(ns3::Seconds(0))),
              HasSubstr("weft::ArpPath::LockTime: lock_time: 0s is out of range"));
  EXPECT_THAT(cause("weft::ArpPath::LockTime", ns3::TimeValue(ns3::Seconds(-1))),
              HasSubstr("weft::ArpPath::LockTime"));
  EXPECT_THAT(cause("weft::ArpPath::LockTime", ns3::DoubleValue(2)), HasSubstr("unit"));
  EXPECT_THAT(cause("weft::ArpPath::Repair", ns3::StringValue("pathfail")), HasSubstr("path-fail"));
  EXPECT_THAT(cause("weft::ArpPath::Repair", ns3::EmptyAttributeValue()), HasSubstr("StringValue"));

  FatTreeHelper helper(4);
  EXPECT_THAT(ErrorOf([&] { helper.Install("slikflow"); }),
              testing::ContainsRegex("unknown scheme.*slickflow"));
  EXPECT_THAT(ErrorOf([&] { helper.SetAttribute("DataRate", ns3::StringValue("1Gbps")); }),
              HasSubstr("Rate"));
  helper.SetSchemeAttribute("MaxAge", ns3::StringValue("4s"));
  EXPECT_THAT(ErrorOf([&] { helper.Install("arp-path"); }),
              HasSubstr("weft::ArpPath: there is no attribute \"MaxAge\""));
  EXPECT_THAT(ErrorOf([&] { helper.Install("stp"); }),
              HasSubstr("weft::Stp::MaxAge: max_age must be at least 6s"));
}

TEST_F(SchemeAttributes, AScenarioCannotSetOne) {
  EXPECT_THAT(
      Refusal("topology = {k = 2}\nhosts = {stack = 'ns3', ns3 = {'weft::ArpPath::LockTime' = '2s'}}"),
      HasSubstr("a scenario has a key for that setting"));
}

TEST_F(SchemeAttributes, ASettingThatDoesNotApplyIsWarnedOf) {
  FatTreeHelper helper(2);
  helper.SetSchemeAttribute("Repair", ns3::StringValue("none"));
  helper.SetSchemeAttribute("RepairBuffer", ns3::UintegerValue(5));
  EXPECT_THAT(WarningsOf([&] { helper.Install("arp-path"); }),
              HasSubstr("weft::ArpPath::RepairBuffer: repair_buffer has no effect"));
}

TEST_F(SchemeAttributes, AHelpersOwnAttributesShapeItsLinks) {
  FatTreeHelper helper(2);
  helper.SetAttribute("Rate", ns3::DataRateValue(ns3::DataRate("25Mbps")));
  helper.SetAttribute("Delay", ns3::TimeValue(ns3::MicroSeconds(3)));
  helper.SetAttribute("Loss", ns3::DoubleValue(0.123456789));
  const LinkProperties link = helper.Install("ecmp")->GetLink(0).Properties();
  EXPECT_EQ(link.rate.bitsPerSecond, 25'000'000U);
  EXPECT_EQ(link.delay, 3us);
  EXPECT_EQ(link.loss, 0.123456789);
}

TEST_F(SchemeAttributes, TheDefaultsOfLinksAndPortsReachAHelperToo) {
  SetDefault("weft::Link::DataRate", ns3::StringValue("40Gbps"));
  SetDefault("weft::Link::Delay", ns3::StringValue("7us"));
  SetDefault("weft::Port::Mtu", ns3::UintegerValue(9000));
  FatTreeHelper helper(2);
  helper.SetDelay(2us);
  const auto network = helper.Install("ecmp");
  EXPECT_EQ(network->GetLink(0).Properties().rate.bitsPerSecond, 40'000'000'000U);
  EXPECT_EQ(network->GetLink(0).Properties().delay, 2us);
  EXPECT_EQ(network->HostDevices().Get(0)->GetMtu(), 9000);
}

TEST_F(SchemeAttributes, AProgramsOwnSchemeHasThemEvenIfItsNameIsTaken) {
  struct Mine : ArpPath {
    void Declare(Section& section) override { section.Add("my_count", count, "A count."); }
    uint64_t count = 1;
  };
  // A registration lasts as long as its process.
  const auto program = [] {
    RegisterScheme<Mine>("my-idea");
    RegisterScheme<Mine>("bridge");
    ns3::Config::SetDefault("weft::MyIdea::MyCount", ns3::UintegerValue(5));
    ns3::Config::SetDefault("weft::BridgeScheme::MyCount", ns3::UintegerValue(6));
    std::cerr << SettingsOf(*FatTreeHelper(2).Install("my-idea"))
              << SettingsOf(*FatTreeHelper(2).Install("bridge"));
    _exit(0);
  };
  EXPECT_EXIT(program(), testing::ExitedWithCode(0), "my_count = 5\nmy_count = 6");
}

}  // namespace
}  // namespace weft::test
