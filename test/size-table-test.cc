#include <rapidcheck.h>

#include "support/samples.h"

namespace weft::test {
namespace {

constexpr const char* kScenario = "topology = {k = 2}\ntraffic = [{pattern = 'random', sizes = 'f'}]";

double MeanOf(const std::string& table, const Sets& sets = {}) {
  return ReadWith(kScenario, table, sets).traffic[0].sizes->Mean();
}

TEST(SizeTables, PublicOnesHaveTheirCataloguedMeans) {
  REQUIRE_SAMPLES();
  for (const Sample& sample : Samples("cdf/")) {
    SCOPED_TRACE(sample.path);
    const std::string bytes = ReadBytes(sample.path);
    if (sample.Has("prob_sum")) {
      EXPECT_THAT(RefusalWith(kScenario, bytes), HasSubstr("not cumulative"));
      continue;
    }
    const bool packets = sample.figures.Text("unit") != "bytes";
    const Scenario unaided = ReadWith(kScenario, bytes);
    EXPECT_EQ(WarningsOf(unaided).find("look like packets") != std::string::npos, packets);
    // Homa's files state their mean, in packets. Of the others, only those in packets get a warning.
    const Scenario told =
        ReadWith(kScenario, bytes, {fmt::format("traffic.1.size_unit={}", packets ? "packets" : "bytes")});
    EXPECT_EQ(unaided.warnings.size(), packets ? 1U : 0U);
    EXPECT_EQ(WarningsOf(told), "");
    EXPECT_NEAR(
        told.traffic[0].sizes->Mean(),
        sample.Has("header_mean") ? 1460 * sample.figures["header_mean"] : sample.figures["mean_linear_B"],
        sample.Has("header_mean") ? 1460 * 0.005 + 1 : 0.051);
    // A first probability above zero gets a point before it.
    const Scenario linear = ReadWith(kScenario, bytes, {"traffic.1.interpolation=linear"});
    const auto& points = linear.traffic[0].sizes->Points();
    const double extra = static_cast<double>(points.size()) - sample.figures["points"];
    EXPECT_TRUE(extra == 0 || (extra == 1 && points[0].bytes == points[1].bytes));
    for (const auto& [name, figure] : {std::pair("linear", "mean_linear_B"),
                                       {"step-upper", "mean_step_upper_B"},
                                       {"step-lower", "mean_step_lower_B"}}) {
      EXPECT_NEAR(MeanOf(bytes, {fmt::format("traffic.1.size_unit={}", packets ? "packets" : "bytes"),
                                 fmt::format("traffic.1.interpolation={}", name)}),
                  sample.figures[figure], 0.051);
    }
  }
}

TEST(SizeTables, AreTheSameHoweverTheyWereSaved) {
  for (const char* table :
       {"100|0.25\n300|0.5\n1.5e3|1\n", "size|cdf\n100|25\n300|50.0\n1500|100\n",
        "525\n100|1|0.25\n300|1|0.5\n1500|1|1\n", "cdf|size_kb\n25%|0.1\n50%|0.3\n100%|1.5\n"}) {
    for (const std::string& form : TableForms(table)) {
      SCOPED_TRACE(form);
      EXPECT_DOUBLE_EQ(MeanOf(form), 100 * .25 + 200 * .25 + 900 * .5);
    }
  }
}

TEST(SizeTables, AHeaderPicksTheColumns) {
  EXPECT_EQ(MeanOf("note,size (packets),cdf,pdf\nsmall,1,0.5,0.5\n,3,1,0.5\n"), 1.5 * 1460);
  EXPECT_EQ(MeanOf("Size (kB) CDF (%)\n1 50\n3 100\n"), 1500);
}

TEST(SizeTables, CheckPrintsTheMeanInTheUnitGiven) {
  for (const char* unit : {"packets", "1460", "1.46kB"}) {
    Scenario scenario = ReadWith(kScenario, "1 0\n3 1\n", {fmt::format("traffic.1.size_unit={}", unit)});
    EXPECT_THAT(WriteScenario(scenario), HasSubstr("\n# mean_size_bytes = 2920\n"));
    EXPECT_EQ(WarningsOf(scenario), "");
  }
}

TEST(SizeTables, FaultsNameTheLineAndTheCause) {
  for (const auto& [table, message] : std::vector<std::pair<std::string, std::string>>{
           {"", "f: expected rows of a size and a cumulative probability"},
           {"10 0.5\n20 0.3\n30 0.2\n", "f:2: the table is not cumulative"},
           {"10 0.2\n20 0.3\n30 0.5\n", "f:3: the table is not cumulative, or is cut short"},
           {"10 0.5%\n20 1%\n", "the last probability is 1%"},
           {"0.5 10\n1 20\n", "the size must be in the first column"},
           {"20 0.5\n10 1\n", "f:2: the size falls from 20 to 10"},
           {"1O 0.5\n20 1\n", "f:1: \"1O\" is not a number"},
           {"size,cdf\n10,n/a\n20,1\n", "f:2: \"n/a\" is not a number"},
           {"ten 0.5\n20 1\n", "f:1: \"ten\" is not a number"},
           {"10,\n20,1\n", "f:1: the number is too small to be the mean"},
           {"10 0.5\n20 nan\n", "f:2: \"nan\" is not a number"},
           {"-10 0.5\n20 1\n", "f:1: the row has a negative number"},
           {"10,0,5\n20,1\n", "f:2: the row has 2 columns but the first has 3"},
           {"1,500;50\n2000;100\n", "f:1: \"1,500\" is ambiguous"},
           {"0 0\n0 1\n", "every size is zero"},
           {"1 0\n1e300 1\n", "f:2: the size is past the limit"}}) {
    EXPECT_THAT(RefusalWith(kScenario, table), HasSubstr(message));
  }
  EXPECT_THAT(RefusalWith(kScenario, "", {"traffic.1.sizes=no/such.txt"}),
              HasSubstr("no/such.txt: cannot be read"));
}

TEST(SizeTables, AnyTableHasTheMeanOfItsTrapezoids) {
  EXPECT_TRUE(rc::check([] {
    const bool percent = *rc::gen::arbitrary<bool>();
    std::string table;
    double mean = 0;
    for (int size = 0, share = 0; share < 100;) {
      const int nextSize = size + *rc::gen::inRange(table.empty() ? 1 : 0, 100'000);
      const int nextShare = std::min(100, share + *rc::gen::element(0, 1, 7, 30, 60));
      mean += (nextShare - share) / 100.0 * (table.empty() ? nextSize : (size + nextSize) / 2.0);
      table += fmt::format("{}|{}\n", nextSize, nextShare / (percent ? 1.0 : 100.0));
      size = nextSize;
      share = nextShare;
    }
    RC_ASSERT(std::abs(MeanOf(*rc::gen::elementOf(TableForms(table))) - mean) < 1e-6);
  }));
}

}  // namespace
}  // namespace weft::test
