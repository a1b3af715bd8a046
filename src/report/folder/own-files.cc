#include "report/folder/own-files.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "report/folder/digest.h"
#include "report/folder/draft-folder.h"
#include "report/folder/protected-inputs.h"
#include "report/folder/unrecorded-files.h"
#include "settings/text/text-file.h"

namespace weft {
namespace {

namespace fs = std::filesystem;

/// In place of the digest of run.json, which would make the records of two like runs differ.
constexpr const char* kBySeal = "sealed";
/// A folder that has this is a whole run, so it goes first and comes last.
constexpr const char* kSummaryFile = "summary.json";

std::string DigestToRecord(const std::string& name, const std::string& path) {
  return name == "run.json" && HasUnbrokenSeal(FileBytes(path)) ? kBySeal : FileDigest(path);
}

bool HasEntry(const FileRecord& record, const std::string& name, const std::string& digest) {
  const auto [first, last] = record.equal_range(name);
  return std::any_of(first, last, [&](const auto& entry) { return entry.second == digest; });
}

bool IsRealFile(const std::string& path) {
  std::error_code absent;
  return fs::is_regular_file(fs::symlink_status(path, absent));
}

void MoveFile(const std::string& from, const fs::path& to) {
  if (rename(from.c_str(), to.c_str()) == 0) return;
  fs::create_directories(to.parent_path());
  fs::rename(from, to);
}

/// A failure names the file as the user will know it.
void WriteDraftOf(const std::string& path, const std::string& draft, std::string_view bytes) {
  try {
    WriteFile(draft, bytes);
  } catch (const std::system_error& error) {
    throw std::system_error(error.code(), "cannot write " + path);
  }
}

[[noreturn]] void RefuseToReplace(const std::vector<std::string>& obstacles) {
  throw InputError({}, fmt::format("{}; move or rename {}, or choose another folder with --out",
                                   fmt::join(obstacles, "; "), obstacles.size() == 1 ? "it" : "them"));
}

}  // namespace

OwnFiles::OwnFiles(std::string folder) : m_folder(std::move(folder)) {
  if (std::optional<FileRecord> record = ReadRecord(m_folder)) {
    m_record = std::move(*record);
    m_recorded = true;
    return;
  }
  for (const std::string& name : RecogniseFiles(m_folder)) {
    if (IsRealFile(PathOf(name))) m_record.emplace(name, FileDigest(PathOf(name)));
  }
}

void OwnFiles::RecordDraft(const std::string& draft) {
  FileRecord record;
  for (const std::string& name : FilesUnder(draft))
    record.emplace(name, DigestToRecord(name, fs::path(draft) / name));
  WriteFile(draft + "/" + kRecordFile, RecordText(record));
}

/// The first folder in the name that is something else, such as a link. Empty if there is none.
std::string OwnFiles::BlockedFolderOf(const std::string& name) const {
  for (size_t slash = name.find('/'); slash != std::string::npos; slash = name.find('/', slash + 1)) {
    const std::string path = PathOf(name.substr(0, slash));
    if (IsTaken(path) && !IsRealFolder(path)) return name.substr(0, slash);
  }
  return "";
}

bool OwnFiles::Owns(const std::string& name) const {
  return Lists(name) && IsRealFile(PathOf(name)) && BlockedFolderOf(name).empty() &&
         HasEntry(m_record, name, DigestToRecord(name, PathOf(name)));
}

std::vector<std::string> OwnFiles::Listed(const Choice& chosen) const {
  std::vector<std::string> names;
  for (auto entry = m_record.begin(); entry != m_record.end(); entry = m_record.upper_bound(entry->first)) {
    if (chosen(entry->first)) names.push_back(entry->first);
  }
  return names;
}

std::vector<std::string> OwnFiles::Movable(const Choice& chosen) const {
  return Listed(
      [&](const std::string& name) { return chosen(name) && Owns(name) && !IsProtectedInput(PathOf(name)); });
}

/// Why the file cannot be written, with its path. Empty if it can.
std::string OwnFiles::ObstacleTo(const std::string& name) const {
  if (const std::string blocked = BlockedFolderOf(name); !blocked.empty())
    return PathOf(blocked) + ": Weft needs a folder here, and this is a file or a link";
  const std::string path = PathOf(name);
  if (!IsTaken(path)) return "";
  const std::string lead = path + ": this would be replaced, but ";
  if (IsProtectedInput(path)) return lead + "it is an input";
  if (Owns(name)) return "";
  return lead +
         (Lists(name) ? "it has been changed since Weft wrote it" : "Weft has no record of writing it");
}

bool OwnFiles::Holds(const std::string& name, const std::string& digest) const {
  std::error_code absent;
  return fs::is_regular_file(PathOf(name), absent) && FileDigest(PathOf(name)) == digest;
}

void OwnFiles::Require(const NamedBytes& files) const {
  std::vector<std::string> obstacles;
  for (const auto& [name, bytes] : files) {
    const std::string obstacle = ObstacleTo(name);
    if (obstacle.empty() || (!bytes.empty() && Holds(name, TextDigest(bytes)))) continue;
    if (obstacles.empty() || obstacles.back() != obstacle) obstacles.push_back(obstacle);
  }
  if (!obstacles.empty()) RefuseToReplace(obstacles);
}

std::string OwnFiles::FreeNameFor(const std::string& name, const std::vector<Arrival>& arrivals) const {
  const std::string blocked = BlockedFolderOf(name);
  const size_t at =
      blocked.empty() ? name.size() - fs::path(name).extension().string().size() : blocked.size();
  for (int number = 2;; ++number) {
    std::string other = fmt::format("{}-{}{}", name.substr(0, at), number, name.substr(at));
    const auto hasIt = [&](const Arrival& arrival) { return arrival.name == other; };
    if (std::none_of(arrivals.begin(), arrivals.end(), hasIt) && ObstacleTo(other).empty()) return other;
  }
}

/// Returns those that have to be written, under the names that they get, and lists all of them in `next`.
std::vector<OwnFiles::Arrival> OwnFiles::Place(const std::vector<Arrival>& arrivals, FileRecord& next,
                                               Warnings& warnings) const {
  std::vector<Arrival> placed;
  std::set<std::string> told;
  for (Arrival arrival : arrivals) {
    const std::string wanted = arrival.name;
    const std::string obstacle = ObstacleTo(wanted);
    if (!obstacle.empty() && Holds(wanted, arrival.digest)) {
      // It serves, and remains whose it was. Where there are no locks, another shard may just have written
      // it.
      if (HasEntry(ReadRecord(m_folder).value_or(m_record), wanted, arrival.digest)) {
        next.erase(wanted);
        next.emplace(wanted, arrival.digest);
      }
      continue;
    }
    if (!obstacle.empty()) {
      if (IsEssential(wanted)) RefuseToReplace({obstacle});
      arrival.name = FreeNameFor(wanted, arrivals);
      const bool whole = !BlockedFolderOf(wanted).empty();
      if (told.insert(obstacle).second) {
        warnings.push_back(fmt::format("{}; it is kept, and Weft's new output is in {}", obstacle,
                                       whole ? fs::path(arrival.name).parent_path().string() : arrival.name));
      }
    }
    next.erase(arrival.name);
    next.emplace(arrival.name, arrival.digest);
    if (arrival.bytes == nullptr || !Holds(arrival.name, arrival.digest)) placed.push_back(arrival);
  }
  return placed;
}

Warnings OwnFiles::Install(const std::vector<Arrival>& arrivals, std::string draft, const Choice& earlier,
                           const std::function<void()>& ready) {
  FileRecord next;
  std::copy_if(m_record.begin(), m_record.end(), std::inserter(next, next.end()),
               [&](const auto& entry) { return !earlier(entry.first); });
  Warnings warnings;
  std::vector<Arrival> placed = Place(arrivals, next, warnings);
  const auto stale = [&](const std::string& name) { return next.count(name) == 0; };
  if (placed.empty()) {
    ready();
    Delete(Movable(stale));
    Note(next);
    return warnings;
  }

  fs::create_directories(m_folder);
  std::optional<DraftFolder> ownDraft;
  if (draft.empty()) draft = ownDraft.emplace(m_folder).Path();
  FileRecord meanwhile = m_record;
  for (size_t i = 0; i < placed.size(); ++i) {
    Arrival& arrival = placed[i];
    if (!HasEntry(meanwhile, arrival.name, arrival.digest)) meanwhile.emplace(arrival.name, arrival.digest);
    if (arrival.bytes == nullptr) continue;
    arrival.draft = fmt::format("{}/{}", draft, i);
    WriteDraftOf(PathOf(arrival.name), arrival.draft, *arrival.bytes);
  }
  const std::string record = PathOf(kRecordFile);
  WriteDraftOf(record, draft + "/.meanwhile", RecordText(meanwhile));
  if (next != meanwhile) WriteDraftOf(record, draft + "/.next", RecordText(next));
  ready();

  fs::rename(draft + "/.meanwhile", record);
  const auto summary = std::stable_partition(placed.begin(), placed.end(),
                                             [](const Arrival& each) { return each.name != kSummaryFile; });
  if (summary != placed.end()) fs::remove(PathOf(kSummaryFile));
  Delete(Movable(stale));
  for (const Arrival& arrival : placed) MoveFile(arrival.draft, PathOf(arrival.name));
  if (next != meanwhile) fs::rename(draft + "/.next", record);
  m_record = next;
  m_recorded = true;
  return warnings;
}

Warnings OwnFiles::Write(const NamedBytes& files, const Choice& earlier, const std::function<void()>& ready) {
  std::vector<Arrival> arrivals;
  for (const auto& [name, bytes] : files) arrivals.push_back({name, TextDigest(bytes), "", &bytes});
  return Install(arrivals, "", earlier, ready);
}

Warnings OwnFiles::Take(const std::string& draft, const Choice& earlier) {
  std::vector<Arrival> arrivals;
  for (const std::string& name : FilesUnder(draft)) {
    const std::string path = fmt::format("{}/{}", draft, name);
    if (name != kRecordFile) arrivals.push_back({name, DigestToRecord(name, path), path});
  }
  return Install(arrivals, draft, earlier, [] {});
}

/// With the folders that this leaves empty.
void OwnFiles::Delete(const std::vector<std::string>& names) const {
  for (const std::string& name : names) {
    fs::remove(PathOf(name));
    fs::path folder = fs::path(name).parent_path();
    while (!folder.empty() && rmdir(PathOf(folder).c_str()) == 0) folder = folder.parent_path();
  }
}

/// For when files have only gone. It does no harm if the record still lists them, so a full disk is no error.
void OwnFiles::Note(const FileRecord& record) {
  if (record == m_record) return;
  m_record = record;
  try {
    if (record.empty()) {
      fs::remove(PathOf(kRecordFile));
      return;
    }
    const DraftFolder draft(m_folder);
    WriteFile(draft.Path() + "/next", RecordText(record));
    fs::rename(draft.Path() + "/next", PathOf(kRecordFile));
    m_recorded = true;
  } catch (const std::system_error&) {
    return;
  }
}

void OwnFiles::MoveTo(const std::string& folder, const std::vector<std::string>& names) {
  OwnFiles there(folder);
  FileRecord arrived = there.m_record;
  FileRecord left = m_record;
  for (const std::string& name : names) {
    while (FileRecord::node_type entry = left.extract(name)) arrived.insert(std::move(entry));
  }
  there.Note(arrived);
  for (const std::string& name : names) MoveFile(PathOf(name), there.PathOf(name));
  Delete(names);
  Note(left);
}

std::string CreateSuperseded(const std::string& folder, const std::string& name) {
  const std::string parent = folder + "/superseded";
  std::error_code absent;
  if (IsTaken(parent) && !fs::is_directory(parent, absent))
    throw InputError({parent},
                     "Weft keeps earlier results in a folder of this name; move or rename this file");
  fs::create_directory(parent);
  for (int number = 1;; ++number) {
    std::string path = fmt::format("{}/{}~{}", parent, name, number);
    if (!IsTaken(path) && fs::create_directory(path)) return path;
  }
}

}  // namespace weft
