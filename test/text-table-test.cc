#include "settings/text/text-table.h"

#include <fmt/format.h>
#include <gmock/gmock.h>
#include <rapidcheck.h>

#include "settings/text/words.h"

namespace weft::test {
namespace {

using Rows = std::vector<std::vector<std::string>>;
using testing::HasSubstr;
using testing::ThrowsMessage;

Rows RowsOf(const std::string& text) {
  Rows rows;
  for (TextTable table(text, "f"); table.Next();)
    rows.emplace_back(table.Cells().begin(), table.Cells().end());
  return rows;
}

double FirstNumber(const std::string& text) {
  TextTable table(text, "f");
  table.Next();
  return table.Real(table.Cell(0));
}

TEST(TextTable, KeepsNamesWhole) {
  EXPECT_EQ(RowsOf("New York,Site #B\n\"a, \"\"b\"\"\" , c # note\n"),
            (Rows{{"New York", "Site #B"}, {"a, \"b\"", "c"}}));
  EXPECT_EQ(RowsOf("Washington, DC\t\tx\n"), (Rows{{"Washington, DC", "", "x"}}));
  EXPECT_EQ(RowsOf("sep=|\n1,5|a;b\n"), (Rows{{"1,5", "a;b"}}));
  EXPECT_EQ(RowsOf("a\u00a0b {'x': 1, 'y': 2}\n"), (Rows{{"a", "b", "{'x': 1, 'y': 2}"}}));
}

TEST(TextTable, CountsLinesThroughAQuotedLineEnd) {
  TextTable table("1,\"a\nb\",2\n\n3,4\n", "f");
  ASSERT_TRUE(table.Next());
  EXPECT_THAT(table.Cells(), testing::ElementsAre("1", "a\nb", "2"));
  ASSERT_TRUE(table.Next());
  EXPECT_EQ(table.Where().line, 4);
}

TEST(TextTable, OtherNumbersSettleWhatAMarkMeans) {
  EXPECT_EQ(FirstNumber("1,500;0,25"), 1.5);
  EXPECT_EQ(FirstNumber("1.500;0,25"), 1500);
  EXPECT_EQ(FirstNumber("1,500 0.25"), 1500);
  EXPECT_EQ(FirstNumber("1,234,567.5 1"), 1234567.5);
  EXPECT_EQ(FirstNumber("1.500 2"), 1.5);
  EXPECT_EQ(FirstNumber("1\u00a0234 567,5;1"), 1234567.5);
  for (const char* text : {"1,500;2", "1.500;2", "1,500;0,5;0.5"})
    EXPECT_THAT([&] { FirstNumber(text); }, ThrowsMessage<std::invalid_argument>(HasSubstr("is ambiguous")));
}

TEST(TextTable, QuotedCellsReadBackWhateverTheyHold) {
  EXPECT_TRUE(rc::check([] {
    const char separator = *rc::gen::element(' ', '\t', ',', ';');
    const auto inner = rc::gen::container<std::string>(rc::gen::elementOf(std::string("a1 ,;#\"{}%\t.")));
    Rows rows(*rc::gen::inRange(1, 5));
    std::string text;
    for (auto& row : rows) {
      for (int column = 0; column < 3; ++column) {
        text += '"';
        for (const char c : row.emplace_back("x" + *inner + "x")) text.append(c == '"' ? 2 : 1, c);
        text += {'"', column < 2 ? separator : '\n'};
      }
    }
    RC_ASSERT(RowsOf(text) == rows);
  }));
}

TEST(Heading, IsTheSameHoweverItIsSpelt) {
  for (const char* text : {"start_time_ms", "Start time (ms)", "START-TIME [MS]", "startTimeMs"}) {
    EXPECT_TRUE(Heading(text).Is({"starttime"})) << text;
    EXPECT_EQ(Lower(Heading(text).Unit()), "ms") << text;
  }
}

}  // namespace
}  // namespace weft::test
