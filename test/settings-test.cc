#include <gmock/gmock.h>
#include <rapidcheck.h>

#include "settings/section.h"
#include "settings/text/text-file.h"

namespace weft::test {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

TEST(Units, ParseExactly) {
  EXPECT_EQ(ParseDuration("1.5us"), 1500ns);
  EXPECT_EQ(ParseDuration(" 0.1 s "), 100ms);
  EXPECT_EQ(ParseDuration("2e-3s"), 2ms);
  EXPECT_EQ(ParseDuration("3\u00b5s"), 3us);
  EXPECT_EQ(ParseDuration("86400.000000000001s"), 24h + Duration(1));
  EXPECT_EQ(ParseRate("2.5Gbps").bitsPerSecond, 2'500'000'000U);
  EXPECT_EQ(ParseRate("10 Mb/s").bitsPerSecond, 10'000'000U);
  EXPECT_EQ(ParseBytes("128KiB").count, 131072U);
  EXPECT_EQ(ParseBytes("2MB").count, 2'000'000U);
  EXPECT_EQ(ParseBytes("1460").count, 1460U);
  EXPECT_TRUE(ParseQueueSize("100p").inFrames);
  EXPECT_FALSE(ParseQueueSize("100").inFrames);
}

TEST(Units, RefuseWithTheCause) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"10", "has no unit"},
      {"10 Gbs", "did you mean \"Gbps\""},
      {"10GBps", "counts bytes; multiply the number by 8, and write Gbps"},
      {"-1Gbps", "is negative"},
      {"1,5Gbps", "has a comma"},
      {"0.5bps", "not a whole number"},
      {"1e99Gbps", "too large"},
      {"fast", "not a number"},
      {"", "not a number"}};
  for (const auto& each : cases) {
    EXPECT_THAT([&] { ParseRate(each.first); }, ThrowsMessage<std::invalid_argument>(HasSubstr(each.second)));
  }
  EXPECT_THAT(
      [] { ParseBytes("10Mb"); },
      ThrowsMessage<std::invalid_argument>(HasSubstr("counts bits; divide the number by 8, and write MB")));
}

TEST(Units, WhatIsWrittenReadsBack) {
  EXPECT_TRUE(rc::check([](uint64_t any, uint8_t shift) {
    const uint64_t n = any >> (1 + shift % 63);
    RC_ASSERT(ParseDuration(ToString(Duration(n))) == Duration(n));
    RC_ASSERT(ParseDuration(SecondsText(Duration(n)) + "s") == Duration(n));
    RC_ASSERT(ParseRate(ToString(Rate{n})).bitsPerSecond == n);
    RC_ASSERT(ParseBytes(ToString(Bytes{n})).count == n);
    RC_ASSERT(ParseBytes(ToString(Bytes{n >> 10 << 10})).count == n >> 10 << 10);
  }));
}

TEST(Text, IsReadHoweverItWasSaved) {
  using namespace std::string_literals;
  for (const std::string& bytes : {"a\u00e9\nb"s,
                                   "\xef\xbb\xbf"
                                   "a\u00e9\r\nb"s,
                                   "a\u00e9\rb\x1a"s,
                                   "\xff\xfe"
                                   "a\0\xe9\0\r\0\n\0b\0"s,
                                   "\xfe\xff\0a\0\xe9\0\n\0b"s, "a\0\xe9\0\n\0b\0"s, "a\xe9\r\nb"s,
                                   "\0\0\xfe\xff\0\0\0a\0\0\0\xe9\0\0\0\n\0\0\0b"s}) {
    EXPECT_EQ(DecodeText(bytes, "f"), "a\u00e9\nb");
  }
  EXPECT_EQ(DecodeText("\x80 \x93x\x94", "f"), "\u20ac \u201cx\u201d");
}

TEST(Text, WhatIsNotTextIsRefusedWithTheCause) {
  using namespace std::string_literals;
  for (const auto& each : std::vector<std::pair<std::string, std::string>>{
           {"\u00e9\r\rb\xe9 c", "f:3: this line is not UTF-8, but line 1 has UTF-8 characters"},
           {"ab\n\x81", "f:2: this is not text"},
           {"ab\nc\0d"s, "f:2: this is not text"},
           {"\xff\xfe\n\0x"s, "f:2: this is not text"},
           {"\x1f\x8b\x08", "compressed"},
           {"PK\x03\x04", "save the table as CSV"}}) {
    EXPECT_FALSE(IsDecoded(each.first));
    EXPECT_THAT([&] { DecodeText(each.first, "f"); }, ThrowsMessage<InputError>(HasSubstr(each.second)));
  }
}

TEST(Units, OtherToolsNumbersAreRoundedAndTakeAnyCase) {
  EXPECT_EQ(ParseForeignDuration("0.30000000000000004440892098500626", "s"), 300ms);
  EXPECT_EQ(ParseForeignDuration("1.5", "ps"), Duration(2));
  EXPECT_EQ(ParseForeignDuration("0.001MS", "s"), 1us);
  EXPECT_EQ(ParseForeignRate("100GBPS", "").bitsPerSecond, 100'000'000'000U);
  EXPECT_EQ(ParseForeignRate("1MB/s", "").bitsPerSecond, 8'000'000U);
  EXPECT_EQ(ParseForeignBytes("1.5", "kb").count, 1500U);
  EXPECT_THROW(ParseForeignBytes("1Mb", ""), std::invalid_argument);
  EXPECT_THROW(ParseForeignDuration("31e5", "s"), std::invalid_argument);
}

TEST(Text, QuotedIsTomlForTheSameText) {
  EXPECT_TRUE(rc::check([] {
    const auto text = *rc::gen::container<std::string>(rc::gen::inRange<char>(1, 127));
    RC_ASSERT(ParseToml("v = " + Quoted(text), "f").Find("v")->text == text);
  }));
}

TEST(Text, AFailedWriteIsAnError) { EXPECT_THROW(WriteFile("/dev/full", "text"), std::system_error); }

TEST(Assign, ReachesIntoTablesAndLists) {
  Value document = ParseToml("[[t]]\nx = 1\ny = 2", "f");
  for (const char* each : {"t.1.x=0.5", "t.1.y=", "t.2.name=10Gbps", "a.\"b.c\"=[1, 2]", "u.1.n=007"})
    Assign(document, each);
  const Value& list = *document.Find("t");
  EXPECT_EQ(list.items[0].Find("x")->real, 0.5);
  EXPECT_EQ(list.items[0].Find("y"), nullptr);
  EXPECT_EQ(list.items[1].Find("name")->text, "10Gbps");
  EXPECT_EQ(document.Find("a")->Find("b.c")->items.size(), 2U);
  EXPECT_EQ(Codec<std::string>::Read(*document.Find("u")->items[0].Find("n")), "007");
  for (const char* bad :
       {"t.0.x=1", "t.9.x=1", "t.x=1", "t.1.x.y=1", "novalue", "a..b=1", "a.z=[h1]", "a.none="}) {
    EXPECT_THAT([&] { Assign(document, bad); },
                ThrowsMessage<InputError>(HasSubstr(std::string("--set ") + bad)));
  }
}

TEST(Toml, AKeyOfEndlessPartsIsRefused) {
  std::string key;
  for (int i = 0; i < 100'000; ++i) key += "a.";
  EXPECT_THAT([&] { ParseToml("\n" + key + "a = 1", "f"); },
              ThrowsMessage<InputError>(HasSubstr("f:2: a key has too many parts")));
}

struct Example {
  uint64_t count = 3;
  bool fancy = false;
  Duration wait = 1ms;

  void Declare(Section& section) {
    section.Add("count", count, 1, 9, "How many.");
    section.Add("fancy", fancy, "Whether to wait.");
    section.Add("wait", wait, "How long.").Only("if `fancy`", [this] { return fancy; });
  }
};

TEST(Section, AKeyWithNoEffectIsNamedAndHasNone) {
  Example example;
  Warnings warnings;
  SectionOf(example).Read(ParseToml("count = 4\nwait = '5s'", "f"), warnings);
  EXPECT_THAT(warnings, testing::ElementsAre("f:2: wait has no effect; it applies only if fancy"));
  EXPECT_EQ(example.wait, 1ms);
  EXPECT_EQ(SectionOf(example).Write(), "count = 4\nfancy = false\n");
}

struct Colour {};

}  // namespace
}  // namespace weft::test

/// As a program for release 0.1 could write it. It reads no list, although its type is one.
template <>
struct weft::Codec<std::vector<weft::test::Colour>> {
  static constexpr std::string_view kName = "colours";
  static std::vector<test::Colour> Read(const Value& value) {
    return std::vector<test::Colour>(value.text.size());
  }
  static std::string Write(const std::vector<test::Colour>& all) {
    return Quoted(std::string(all.size(), 'x'));
  }
};

namespace weft::test {
namespace {

TEST(Section, AProgramsOwnCodecNeedsOnlyANameAReaderAndAWriter) {
  std::vector<Colour> colours(2);
  std::vector<std::vector<Colour>> palettes;
  Section section;
  section.Add("colours", colours, "Some.");
  section.Add("palettes", palettes, "More.").Only("to `art`", [] { return true; });
  EXPECT_EQ(section.Write(), "colours = \"xx\"\npalettes = []\n");
  EXPECT_EQ(section.List()[0].form.lists, 0);
  EXPECT_EQ(section.List()[1].form.lists, 1);
  EXPECT_NE(section.Describe().find("More. Applies only to `art`. |"), std::string::npos);
}

}  // namespace
}  // namespace weft::test
