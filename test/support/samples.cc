#include "support/samples.h"

#include <fmt/ranges.h>

#include <algorithm>

namespace weft::test {
namespace {

std::string Latin1(const std::string& text) {
  std::string out;
  for (size_t i = 0; i < text.size(); ++i) {
    const char lead = text[i];
    out += (lead & 0x80) == 0 ? lead : static_cast<char>((lead & 3) << 6 | (text[++i] & 0x3f));
  }
  return out;
}

}  // namespace

std::string Replaced(std::string text, const std::string& from, const std::string& to) {
  for (size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
    text.replace(at, from.size(), to);
  return text;
}

std::vector<Sample> Samples(const std::string& prefix) {
  std::vector<Sample> samples;
  for (const std::string& line : Split(ReadBytes(SamplePath("SOURCES.tsv")), '\n')) {
    if (line.rfind(prefix, 0) != 0) continue;
    const std::vector<std::string> columns = Split(line, '\t');
    Sample& sample = samples.emplace_back(Sample{SamplePath(columns[0]), {}});
    for (const std::string& figure : Split(Replaced(columns.at(5), "; ", ";"), ';'))
      sample.figures.cells[figure.substr(0, figure.find('='))] = figure.substr(figure.find('=') + 1);
  }
  EXPECT_FALSE(samples.empty()) << prefix;
  return samples;
}

std::vector<std::string> SavedForms(const std::string& text) {
  const std::string windows = Replaced(text, "\n", "\r\n");
  std::string little = "\xff\xfe";
  std::string big = "\xfe\xff";
  for (const char c : Latin1(windows)) {
    little += {c, '\0'};
    big += {'\0', c};
  }
  return {text,
          "\xef\xbb\xbf" + windows,
          little,
          big,
          little.substr(2),
          Latin1(windows),
          Replaced(text, "\n", "\r"),
          text.substr(0, text.size() - 1)};
}

std::vector<std::string> TableForms(const std::string& table) {
  std::vector<std::string> forms = SavedForms(Replaced(table, "|", " "));
  std::string upper = table;
  std::transform(upper.begin(), upper.end(), upper.begin(),
                 [](char c) { return c >= 'a' && c <= 'z' ? static_cast<char>(c - 32) : c; });
  for (const std::string separator : {" ", "   ", "\t", ",", ", ", ";", " ; "}) {
    const std::string plain = Replaced(table, "|", separator);
    const std::string quoted = '"' + Replaced(Replaced(table, "|", '"' + separator + '"'), "\n", "\"\n\"");
    forms.insert(forms.end(),
                 {plain, Replaced(upper, "|", separator), Replaced(plain, "\n", separator + "\n"),
                  Replaced(plain, "\n", "\n\n" + separator + "\n# a note, with; marks\n"),
                  Replaced(plain, "\n", " # note\n"), "Measured in May, by the lab\n\n" + plain,
                  Replaced(quoted.substr(0, quoted.size() - 1), ".", ",")});
    if (separator[0] != ',') forms.push_back(Replaced(plain, ".", ","));
  }
  return forms;
}

Scenario ReadWith(const std::string& scenario, const std::string& bytes, const Sets& sets, Extent extent) {
  const TempFolder folder;
  folder.Write("f", bytes);
  try {
    Scenario read = ParseScenario(scenario, folder / "s.toml", sets, extent);
    for (std::string& warning : read.warnings) warning = Replaced(warning, folder / "", "");
    return read;
  } catch (const InputError& error) {
    throw InputError({}, Replaced(error.what(), folder / "", ""));
  }
}

std::string RefusalWith(const std::string& scenario, const std::string& bytes, const Sets& sets) {
  try {
    ReadWith(scenario, bytes, sets);
  } catch (const InputError& error) {
    return error.what();
  }
  return "it was accepted";
}

std::string WarningsOf(const Scenario& scenario) {
  return fmt::to_string(fmt::join(scenario.warnings, "\n"));
}

}  // namespace weft::test
