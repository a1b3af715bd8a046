#pragma once

#include <cstddef>
#include <optional>

namespace weft {

/// The cores that Slurm has given to this task, if it runs in a job that says so.
std::optional<size_t> SlurmCores();

/// The cores that this process can keep busy: no more than its affinity, its control group's quota and
/// Slurm allow. At least 1.
size_t UsableCores();

}  // namespace weft
