#include "study/slurm-programs.h"

#include <fmt/format.h>

#include <algorithm>

#include "settings/text/text-file.h"
#include "settings/text/words.h"
#include "study/child-pool.h"

namespace weft {
namespace {

using Words = std::vector<std::string>;

/// The number after `name` and an equals sign.
std::optional<size_t> NumberAfter(const std::string& text, std::string_view name) {
  const size_t found = text.find(name);
  if (found == std::string::npos) return std::nullopt;
  const size_t digits = text.find_first_not_of(" =", found + name.size());
  if (digits == std::string::npos || std::isdigit(static_cast<unsigned char>(text[digits])) == 0)
    return std::nullopt;
  return std::strtoull(&text[digits], nullptr, 10);
}

/// sbatch takes any start of an option's name that is no other's, down to the `shortest`.
bool IsOption(std::string_view word, std::string_view shortest, std::string_view name) {
  const std::string_view given = TakeUntil(word, '=');
  return StartsWith(given, shortest) && StartsWith(name, given);
}

/// Slurm reads % in the path of a log as the start of a pattern, unless the path has a backslash. Then it
/// expands nothing, and drops each backslash that is not doubled.
std::string LogOption(const std::string& folder, const std::string& name, const std::string& pattern) {
  const bool literal = folder.find('\\') != std::string::npos;
  std::string path;
  for (const char c : folder) path.append(c == (literal ? '\\' : '%') ? 2 : 1, c);
  return fmt::format("--output={}/{}{}.log", path, name, literal ? "" : pattern);
}

}  // namespace

size_t ArrayLimit() {
  constexpr size_t kSlurmsDefault = 1001;
  const std::string config = RunProgram({"scontrol", "show", "config"}).output;
  const size_t indices = NumberAfter(config, "\nMaxArraySize").value_or(kSlurmsDefault);
  return std::min(indices, NumberAfter(config, "max_array_tasks").value_or(indices));
}

Words ResourceOptions(const SlurmSettings& settings) {
  constexpr uint64_t kMebibyte = 1 << 20;
  Words words{"--ntasks=1"};
  if (settings.partition) words.push_back("--partition=" + *settings.partition);
  if (settings.account) words.push_back("--account=" + *settings.account);
  if (settings.time)
    words.push_back(
        fmt::format("--time={}", std::chrono::ceil<std::chrono::minutes>(*settings.time).count()));
  if (settings.memory)
    words.push_back(fmt::format("--mem={}M", (settings.memory->count - 1) / kMebibyte + 1));
  for (const std::string& option : settings.options.value_or(Words{})) {
    // It would keep sbatch from telling the job's id, and Weft shows nothing else of what sbatch says.
    if (option != "-Q" && !IsOption(option, "--qui", "--quiet")) words.push_back(option);
  }
  return words;
}

SlurmJob JobNamedIn(std::string_view answer) {
  while (!answer.empty()) {
    std::string_view line = Trim(TakeUntil(answer, '\n'));
    const std::string_view id = TakeUntil(line, ';');
    if (AsWhole(id)) return {std::string(id), std::string(line)};
  }
  return {};
}

SlurmJob SubmitScript(const std::string& folder, const std::string& name, const std::string& command,
                      Words options, const std::string& logPattern) {
  const std::string script = fmt::format("{}/{}.sh", folder, name);
  WriteFile(script, "#!/bin/sh\nexec " + command + "\n");
  options.insert(options.begin(), {"sbatch", "--parsable", "--job-name=weft-" + name, "--open-mode=append",
                                   LogOption(folder, name, logPattern)});
  options.push_back(script);
  const ChildEnd end = RunProgram(options);
  SlurmJob job = JobNamedIn(end.output);
  const bool trial = std::any_of(options.begin(), options.end(), [](const std::string& word) {
    return IsOption(word, "--tes", "--test-only");
  });
  // With --wait, sbatch has the status of the job.
  if (job.id.empty() && (trial || !end.Succeeded()))
    throw std::runtime_error("Slurm did not take the job: " + end.Cause());
  return job;
}

Words OptionsToFollow(const SlurmJob& job, Words options) {
  if (!job.cluster.empty()) {
    const auto namesClusters = [](const std::string& word) {
      return StartsWith(word, "-M") || IsOption(word, "--cluster", "--clusters");
    };
    options.erase(std::remove_if(options.begin(), options.end(), namesClusters), options.end());
    options.push_back("--clusters=" + job.cluster);
  }
  options.push_back("--dependency=afterany:" + job.id);
  return options;
}

std::optional<std::set<size_t>> LivingTasks(const SlurmJob& job, size_t tasks) {
  if (job.id.empty()) return std::nullopt;
  Words words{"squeue", "--noheader", "--array", "--all", "--format=%i", "--jobs=" + job.id};
  if (!job.cluster.empty()) words.push_back("--clusters=" + job.cluster);
  const ChildEnd end = RunProgram(words);
  std::set<size_t> living;
  // Slurm forgets a job some minutes after its end.
  if (end.output.find("Invalid job id") != std::string::npos) return living;
  if (!end.Succeeded()) return std::nullopt;
  for (std::string_view rest = end.output; !rest.empty();) {
    std::string_view line = Trim(TakeUntil(rest, '\n'));
    if (line.empty() || line.find(':') != std::string::npos) continue;  // a remark, or the cluster's name
    TakeUntil(line, '_');
    const std::optional<uint64_t> task = AsWhole(line);
    for (size_t each = task.value_or(0); each < (task ? *task + 1 : tasks); ++each) living.insert(each);
  }
  return living;
}

}  // namespace weft
