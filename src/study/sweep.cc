#include "study/sweep.h"

#include <fmt/format.h>

#include <charconv>
#include <sstream>

#include "report/io/study-manifest.h"
#include "study/child-pool.h"

namespace weft {

Shard Shard::Parse(const std::string& text) {
  const auto whole = [](std::string_view part) {
    uint32_t number = 0;
    const char* end = part.data() + part.size();
    return std::from_chars(part.data(), end, number).ptr == end ? number : 0;
  };
  const size_t slash = text.find('/');
  const Shard shard{whole(text.substr(0, slash)),
                    slash == std::string::npos ? 0 : whole(text.substr(slash + 1))};
  if (shard.index < 1 || shard.index > shard.count)
    throw InputError({"--shard " + text}, "expected I/N with I from 1 to N, as in 1/4");
  return shard;
}

std::vector<size_t> Shard::Of(size_t total) const {
  std::vector<size_t> part;
  for (size_t i = index - 1; i < total; i += count) part.push_back(i);
  return part;
}

std::vector<size_t> PendingRuns(StudyFolder& folder, const std::vector<size_t>& runs, bool force,
                                Warnings& warnings) {
  std::vector<size_t> pending;
  std::vector<const StudyRun*> outdated;
  bool unknownCode = false;
  for (const size_t index : runs) {
    const StudyRun& run = folder.Inspect(index);
    folder.Tidy(index);
    if (run.HasResults() && !force) {
      unknownCode = unknownCode || CodeIdOf(run.folder).empty();
      continue;
    }
    if (run.status == StudyRun::Status::Outdated) outdated.push_back(&run);
    if (run.status == StudyRun::Status::Outdated || run.HasResults()) folder.SetAside(index);
    folder.NoteFailure(index, "");
    pending.push_back(index);
  }
  if (unknownCode) warnings.emplace_back(kUnknownCode);
  if (!outdated.empty()) {
    // If the sweep is stopped, or waits in a queue, they must not pass for its results.
    folder.WithdrawReport();
    warnings.push_back(fmt::format(
        "{}{} will be run again, because {}; the earlier results are now in {}/superseded", outdated[0]->name,
        outdated.size() > 1 ? fmt::format(" (and {} more)", outdated.size() - 1) : "", outdated[0]->problem,
        folder.Path()));
  }
  return pending;
}

bool MakeRuns(StudyFolder& folder, const std::vector<size_t>& runs, const SweepOptions& options) {
  const auto make = [&](size_t task) {
    for (const std::string& warning : folder.Make(
             runs[task], [&] { return options.load(runs[task]); }, options.threads))
      fmt::print("{}\n", warning);
  };
  const auto ended = [&](size_t task, const ChildEnd& end) {
    folder.Tidy(runs[task]);
    folder.NoteFailure(runs[task], end.Succeeded() ? "" : end.Cause());
    StudyRun run = folder.Inspect(runs[task]);
    if (!end.Succeeded() && !run.HasResults()) {
      run.status = StudyRun::Status::Failed;
      run.problem = end.Cause();
    }
    Warnings warnings;
    std::istringstream lines(end.Succeeded() ? end.output : "");
    for (std::string line; std::getline(lines, line);) warnings.push_back(line);
    options.ended(run, warnings);
  };
  if (RunInChildren({runs.size(), options.jobs, make, ended, options.goOn})) return true;
  for (const size_t run : runs) folder.Tidy(run);
  return false;
}

}  // namespace weft
