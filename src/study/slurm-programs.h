#pragma once

// What sbatch, squeue and scontrol are told, and what they answer.

#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "scenario/study-settings.h"

namespace weft {

struct SlurmJob {
  std::string id;       ///< empty if sbatch took the job and did not say
  std::string cluster;  ///< empty for the usual one
};

/// The most tasks of an array whose indices start at 0. Zero if the site has no arrays.
size_t ArrayLimit();

std::vector<std::string> ResourceOptions(const SlurmSettings& settings);

/// From ID or ID;CLUSTER, which may be among a site's own remarks.
SlurmJob JobNamedIn(std::string_view answer);

/// Writes NAME.sh and submits it. Settings reach sbatch as arguments, for #SBATCH lines cannot quote
/// everything.
SlurmJob SubmitScript(const std::string& folder, const std::string& name, const std::string& command,
                      std::vector<std::string> options, const std::string& logPattern);

/// A job can only depend on one of its own cluster.
std::vector<std::string> OptionsToFollow(const SlurmJob& job, std::vector<std::string> options);

/// The tasks of a job that wait or run, from 0. Nothing if Slurm cannot say.
std::optional<std::set<size_t>> LivingTasks(const SlurmJob& job, size_t tasks);

}  // namespace weft
