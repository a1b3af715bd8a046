#include "run/results/result-folder.h"

#include <unistd.h>

#include <array>

#include "settings/error.h"

namespace weft {
namespace {

namespace fs = std::filesystem;

/// All that a run can write. The summary comes last, so a folder that has one is whole.
constexpr std::array kEntries{
    "scenario.toml", "flows.csv",   "links.csv",   "throughput.csv", "events.csv",    "event-throughput.csv",
    "routes.csv",    "ports.csv",   "changes.csv", "plots",          "pcap",          "inputs",
    "report.html",   "control.csv", "rules.csv",   "acl.csv",        "telemetry.csv", "packets.csv",
    "run.json",      "summary.json"};

void CheckReplaceable(const fs::path& path, bool replace) {
  if (!fs::is_directory(path)) throw InputError({path}, "this is a file, not a folder for results");
  if (fs::is_empty(path)) return;
  if (!replace)
    throw InputError(
        {path}, "the folder is not empty; choose another with --out, or replace its results with --force");
  if (fs::exists(path / "summary.json")) return;
  for (const char* entry : {"scenario.toml", "plots", "pcap", "inputs", "report.html"}) {
    if (fs::exists(path / entry))
      throw InputError({path / entry}, "this is not from a run, so --force will not replace it");
  }
}

}  // namespace

ResultFolder::ResultFolder(const std::string& path, bool replace)
    : m_path(path), m_draft(m_path / (".draft-" + std::to_string(getpid()))) {
  try {
    m_created = !fs::exists(m_path) && fs::create_directories(m_path);
    CheckReplaceable(m_path, replace);
    fs::remove_all(m_draft);
    fs::create_directory(m_draft);
  } catch (const fs::filesystem_error& error) {
    throw InputError({path}, "cannot hold results: " + error.code().message());
  }
}

ResultFolder::~ResultFolder() {
  std::error_code ignored;
  fs::remove_all(m_draft, ignored);
  if (m_created) fs::remove(m_path, ignored);  // only if it is empty
}

std::string ResultFolder::CreateUnused(const std::string& path) {
  fs::create_directories(fs::path(path).parent_path());
  for (int number = 1;; ++number) {
    std::string name = number == 1 ? path : path + "-" + std::to_string(number);
    if (!fs::exists(fs::symlink_status(name)) && fs::create_directory(name)) return name;
  }
}

void ResultFolder::Commit() {
  fs::remove(m_path / kEntries.back());
  for (const char* entry : kEntries) {
    fs::remove_all(m_path / entry);
    if (fs::exists(m_draft / entry)) fs::rename(m_draft / entry, m_path / entry);
  }
}

}  // namespace weft
