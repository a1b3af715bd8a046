#include "engine/cores.h"

#include <sched.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <string>
#include <thread>

namespace weft {
namespace {

/// The least quota of the process's control group (version 2) and those above it, in whole cores.
size_t QuotaCores() {
  std::string group;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    if (line.rfind("0::/", 0) == 0) group = line.substr(3);
  }
  size_t cores = SIZE_MAX;
  for (;; group.erase(group.rfind('/'))) {
    size_t quota = 0;
    size_t period = 0;
    if (std::ifstream("/sys/fs/cgroup" + group + "/cpu.max") >> quota >> period && period > 0)
      cores = std::min(cores, quota / period);
    if (group.empty()) return cores;
  }
}

}  // namespace

std::optional<size_t> SlurmCores() {
  // The first is set only if the job asked for it.
  for (const char* name : {"SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"}) {
    const char* text = std::getenv(name);
    const size_t count = text != nullptr ? std::strtoul(text, nullptr, 10) : 0;
    if (count > 0) return count;
  }
  return std::nullopt;
}

size_t UsableCores() {
  cpu_set_t set;
  const size_t allowed =
      sched_getaffinity(0, sizeof set, &set) == 0 ? CPU_COUNT(&set) : std::thread::hardware_concurrency();
  return std::max<size_t>(std::min({allowed, QuotaCores(), SlurmCores().value_or(SIZE_MAX)}), 1);
}

}  // namespace weft
