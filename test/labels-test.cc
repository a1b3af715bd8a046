// Any text can be a label, and shows as that text.

#include "settings/error.h"
#include "support/study.h"

namespace weft::test {
namespace {

class Labels : public StudyTest {
 protected:
  /// What an XML parser, a reader of PDF, or a parser of HTML or CSV finds in each file, one text a line.
  std::map<std::string, std::string> TextsOf(const Words& files) const {
    Words words{"python3", "-c", R"(
import csv, html.parser, subprocess, sys, xml.etree.ElementTree as xml
for path in sys.argv[1:]:
    texts = []
    if path.endswith('.svg'):
        texts = [''.join(each.itertext()) for each in xml.parse(path).iterfind('.//{*}text')]
    elif path.endswith('.pdf'):
        texts = [subprocess.check_output(['pdftotext', '-raw', path, '-']).decode()]
        texts = [''.join(texts[0].split())]  # in slanted text, it only guesses at spaces
    elif path.endswith('.csv'):
        texts = [cell for row in csv.reader(open(path, encoding='utf8', newline='')) for cell in row]
    else:
        parser = html.parser.HTMLParser()
        parser.handle_data = texts.append
        parser.feed(open(path, encoding='utf8').read().split('<section id="plots">')[0])
    sys.stdout.buffer.write('\n'.join(texts + ['\0']).encode()))"};
    words.insert(words.end(), files.begin(), files.end());
    const Words texts = Split(Succeed(words, folder / "out"), '\0');
    std::map<std::string, std::string> found;
    for (size_t i = 0; i < files.size(); ++i) found[files[i]] = "\n" + texts.at(i);
    return found;
  }
};

TEST_F(Labels, ShowAsTheyAreInEveryPlotThePageAndTheTables) {
  REQUIRE_JUDGE("sh", "-c", "command -v pdftotext");
  const Words labels{"'90s",          "a''b \"c\" d'", "\\n \\101 a\\", "`touch ran` @x'",
                     "x_1^2 &{y} ~z", "{braces}",      "two\nlines",    "é ж 5% <b> $1 #"};
  std::string cases;
  for (const std::string& label : labels) cases += fmt::format("{{label = {}}}, ", Quoted(label));
  folder.Write(
      "s.toml",
      "topology = {kind = 'line'}\ntraffic = [{pattern = 'shift', size = '10kB'}]\nwatch = [{flow = 1}]\n"
      "plot = [{kind = 'cdf', title = \"'t' @a\", x_label = \"'x\\\\\", y_label = \"''y\"}]\n"
      "sweep.\"'era\" = [" +
          cases + "]");
  const Finished done = Run({"sweep", "s.toml", "--out", "out", "--quiet"});
  ASSERT_EQ(std::pair(done.status, done.err), std::pair(0, std::string()));

  Words files{"report.html",     "runs.csv",        "statistics.csv",
              "differences.csv", "percentiles.csv", "slowdown.csv"};
  for (const auto& [name, bytes] : FilesOf(folder / "out/plots")) {
    if (testing::Value(name, testing::MatchesRegex(".*\\.(svg|pdf)"))) files.push_back("plots/" + name);
  }
  ASSERT_GT(files.size(), 30U);
  const auto texts = TextsOf(files);
  for (const auto& [file, text] : texts) {
    for (std::string label : labels) {
      if (file.rfind("plots/", 0) == 0) std::replace(label.begin(), label.end(), '\n', ' ');
      if (testing::Value(file, testing::EndsWith(".pdf")))
        label.erase(std::remove(label.begin(), label.end(), ' '), label.end());
      EXPECT_THAT(text, HasSubstr(label)) << file;
    }
  }
  EXPECT_THAT(Split(texts.at("plots/plot-1.svg"), '\n'),
              testing::IsSupersetOf({"'t' @a", "'x\\ (µs)", "''y"}));
  EXPECT_FALSE(AnythingRan());
}

TEST_F(Labels, ALongOneLosesItsMiddleAndNoHalfOfACharacter) {
  std::string wide;
  for (int i = 0; i < 60; ++i) wide += "→";
  folder.Write("s.toml",
               fmt::format("topology = {{kind = 'line'}}\ntraffic = [{{pattern = 'shift', size = '10kB'}}]\n"
                           "sweep.'{0}' = [{{label = '5% {0} one'}}, {{label = '{1} two'}}]",
                           wide, std::string(200, 'x')));
  const Finished done = Run({"sweep", "s.toml", "--out", "out", "--quiet"});
  ASSERT_EQ(std::pair(done.status, done.err), std::pair(0, std::string()));
  Words files;
  for (const auto& [name, bytes] : FilesOf(folder / "out/plots")) {
    if (testing::Value(name, testing::EndsWith(".svg"))) files.push_back("plots/" + name);
  }
  ASSERT_GT(files.size(), 10U);
  for (const auto& [file, text] : TextsOf(files))
    EXPECT_THAT(text, testing::AllOf(HasSubstr("\n5% →"), HasSubstr("→ one\n"), HasSubstr("x...x"),
                                     HasSubstr("x two\n")))
        << file;
}

TEST_F(Labels, ACharacterThatNoFontHasIsANumberInThePdfAndItselfInTheSvg) {
  REQUIRE_JUDGE("sh", "-c", "command -v pdftotext");
  // Unicode has given this number to no character.
  folder.Write("s.toml", std::string(kRun) + R"(plot = [{kind = 'cdf', title = "a\U00050000 ж"}])");
  EXPECT_THAT(Run({"run", "s.toml", "--out", "out"}).err,
              HasSubstr("no font on this machine has the characters \U00050000,"));
  const auto texts = TextsOf({"plots/plot-1.svg", "plots/plot-1.pdf"});
  EXPECT_THAT(texts.at("plots/plot-1.svg"), HasSubstr("a\U00050000 ж"));
  EXPECT_THAT(texts.at("plots/plot-1.pdf"), HasSubstr("a[50000]ж"));
}

}  // namespace
}  // namespace weft::test
