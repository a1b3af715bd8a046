#include "cli/export-file.h"

#include <boost/algorithm/string/predicate.hpp>
#include <fmt/format.h>

#include <filesystem>

#include "report/folder/digest.h"
#include "report/folder/protected-inputs.h"
#include "report/io/files.h"
#include "settings/text/text-file.h"
#include "settings/text/words.h"

namespace weft::cli {
namespace {

constexpr std::string_view kExportNote = "Weft may replace this file unless it is edited.";

std::string SealedExport(const std::string& text) {
  const std::string note = fmt::format("{} {}", kExportNote, kSealTag);
  return Sealed(text + (StartsWith(text, "<") ? "<!-- " + note + " -->\n" : "// " + note + "\n"));
}

bool IsDotOfRelease(std::string_view text) {
  if (TakeUntil(text, '\n') != "graph topology {") return false;
  while (!text.empty()) {
    const std::string_view line = TakeUntil(text, '\n');
    if (line == "}") return text.empty();
    const bool node =
        boost::ends_with(line, "\" [shape=box];") || boost::ends_with(line, "\" [shape=ellipse];");
    const bool link = boost::contains(line, "\" [tooltip=\"") && boost::ends_with(line, "s\"];");
    if (!StartsWith(line, "  \"") || !(node || link)) return false;
  }
  return false;
}

/// Release 0.1 sealed nothing, so only the layout tells, and not whether a value has been edited.
bool IsExportOfRelease(const std::string& text) {
  const auto has = [&](const char* part) { return boost::contains(text, part); };
  if (!StartsWith(text, "<?xml version=\"1.0\"?>\n<")) return IsDotOfRelease(text);
  if (has("<!--")) return false;
  return (has("\n    <data key=\"exported_by\">weft</data>\n") && boost::ends_with(text, "\n</graphml>\n")) ||
         (has("fill=\"white\" />\n  <g stroke=\"#888\"") && boost::ends_with(text, "\n</svg>\n"));
}

std::string KeepCopyOf(const std::string& path, const std::string& bytes) {
  int number = 1;
  while (IsTaken(fmt::format("{}~{}", path, number))) ++number;
  std::string copy = fmt::format("{}~{}", path, number);
  ReplaceFile(copy, bytes);
  return copy;
}

}  // namespace

Warnings WriteExport(const std::string& path, const std::string& text) {
  namespace fs = std::filesystem;
  const auto refusal = [&](const std::string& reason) {
    return InputError({path}, "this would be replaced, but " + reason + "; export under another name");
  };
  if (!IsTaken(path)) {
    ReplaceFile(path, SealedExport(text));
    return {};
  }
  if (IsProtectedInput(path)) throw refusal("it is an input");
  if (fs::is_fifo(path) || fs::is_character_file(path)) {
    WriteFile(path, SealedExport(text));
    return {};
  }
  const std::string earlier = FileBytes(path);
  if (earlier == text) return {};
  Warnings warnings;
  if (boost::contains(earlier, kExportNote)) {
    if (!HasUnbrokenSeal(earlier)) throw refusal("it has been changed since Weft wrote it");
  } else if (IsExportOfRelease(earlier)) {
    warnings.push_back(
        Place{path}.Say("release 0.1 seems to have written this; in case you edited it, it is kept as " +
                        KeepCopyOf(path, earlier)));
  } else {
    throw refusal("it is not an export of Weft's");
  }
  // A link stays a link.
  ReplaceFile(fs::canonical(path), SealedExport(text));
  return warnings;
}

}  // namespace weft::cli
