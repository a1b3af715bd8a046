#include "report/plots/missing-glyphs.h"

#include <boost/algorithm/string/replace.hpp>
#include <fmt/format.h>

#include "report/folder/draft-folder.h"
#include "report/io/quoting.h"
#include "report/plots/gnuplot.h"
#include "settings/text/text-file.h"

namespace weft {
namespace {

std::vector<std::string*> TextsOfFigure(Figure& figure) {
  std::vector<std::string*> texts{&figure.title, &figure.xLabel, &figure.yLabel};
  for (auto& tick : figure.xTicks) texts.push_back(&tick.second);
  for (Series& series : figure.series) texts.push_back(&series.label);
  for (std::string& note : figure.notes) texts.push_back(&note);
  return texts;
}

/// Those beyond Latin-1, which every font has.
void AddRareCharacters(const std::string& text, std::set<std::string>& characters) {
  for (size_t at = 0; at < text.size(); ++at) {
    const auto lead = static_cast<unsigned char>(text[at]);
    if (lead >= 0xc4) characters.insert(text.substr(at, lead < 0xe0 ? 2 : (lead < 0xf0 ? 3 : 4)));
  }
}

/// Of one character of several bytes in UTF-8.
uint32_t NumberOfCharacter(const std::string& character) {
  uint32_t number = static_cast<unsigned char>(character[0]) & (0x7fU >> character.size());
  for (const char c : character.substr(1)) number = number << 6U | (static_cast<unsigned char>(c) & 0x3fU);
  return number;
}

}  // namespace

std::set<std::string> MissingGlyphs(std::vector<Figure> figures, const std::string& folder) {
  std::set<std::string> rare;
  for (Figure& figure : figures) {
    for (const std::string* text : TextsOfFigure(figure)) AddRareCharacters(*text, rare);
  }
  if (rare.empty()) return {};
  // EPS is drawn as PDF is, but can be read.
  std::string script =
      "set encoding utf8\nset terminal epscairo font 'Helvetica,14' noenhanced\n"
      "unset border\nunset tics\nunset key\n";
  for (const std::string& character : rare) {
    script += fmt::format("set title {}\nset output '{}.eps'\nplot [0:1][0:1] 2\n", GnuplotString(character),
                          NumberOfCharacter(character));
  }
  const DraftFolder draft(folder);
  WriteFile(draft.Path() + "/glyphs.gp", script + "unset output\n");
  RunScripts({"glyphs"}, draft.Path());
  std::set<std::string> missing;
  for (const std::string& character : rare) {
    const std::string picture =
        FileBytes(fmt::format("{}/{}.eps", draft.Path(), NumberOfCharacter(character)));
    // Nothing but the box is a stroked rectangle.
    if (picture.find(" re S") != std::string::npos) missing.insert(character);
  }
  return missing;
}

Figure WithoutGlyphs(Figure figure, const std::set<std::string>& missing) {
  for (std::string* text : TextsOfFigure(figure)) {
    for (const std::string& character : missing)
      boost::replace_all(*text, character, fmt::format("[{:04X}]", NumberOfCharacter(character)));
  }
  return figure;
}

}  // namespace weft
