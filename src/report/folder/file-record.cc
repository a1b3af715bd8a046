#include "report/folder/file-record.h"

#include <fmt/format.h>

#include <filesystem>

#include "report/folder/digest.h"
#include "report/folder/unrecorded-files.h"
#include "report/io/files.h"
#include "settings/error.h"
#include "settings/text/words.h"
#include "settings/value.h"

namespace weft {
namespace {

constexpr std::string_view kRecordHeading =
    "# Weft wrote these files. It replaces or deletes no others, and none that has changed since.\n";

}  // namespace

std::string RecordText(const FileRecord& record) {
  std::string text(kRecordHeading);
  for (const auto& [name, digest] : record) text += fmt::format("{} {}\n", digest, Quoted(name));
  return Sealed(fmt::format("{}# {}\n", text, kSealTag));
}

std::optional<FileRecord> ReadRecord(const std::string& folder) {
  const std::string path = folder + "/" + kRecordFile;
  if (!IsTaken(path)) return std::nullopt;
  const std::string text = FileBytes(path);
  const InputError unknown({path},
                           "Weft lists here the files that it wrote, but this is not such a list, or it has "
                           "been changed; move it away, or choose another folder");
  if (!StartsWith(text, kRecordHeading) || !HasUnbrokenSeal(text)) throw InputError(unknown);
  FileRecord record;
  for (std::string_view rest = text; !rest.empty();) {
    std::string_view line = TakeUntil(rest, '\n');
    if (StartsWith(line, "#")) continue;
    const std::string_view digest = TakeUntil(line, ' ');
    if (line.size() < 2) throw InputError(unknown);
    // Nearly all names are plain, and a sweep reads a record for each run.
    const std::string name = line.find('\\') == std::string::npos
                                 ? std::string(line.substr(1, line.size() - 2))
                                 : ParseToml(fmt::format("name = {}", line), path).items.at(0).text;
    if (name.empty() || name[0] == '/' || fmt::format("/{}/", name).find("/../") != std::string::npos)
      throw InputError(unknown);
    record.emplace(name, digest);
  }
  return record;
}

bool HasResult(const std::string& folder, const std::string& name) {
  std::error_code absent;
  if (!std::filesystem::is_regular_file(folder + "/" + name, absent)) return false;
  const std::optional<FileRecord> record = ReadRecord(folder);
  return record ? record->count(name) > 0 : !LacksOwnHeader(folder, name);
}

}  // namespace weft
