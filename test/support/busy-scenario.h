#pragma once

#include <cstdint>
#include <string>

namespace weft::test {

/// A short run on a topology in which much happens at once: congestion, floods, losses and failures, with
/// captures and series. The seed chooses the details. Half of the seeds give hosts no jitter, so frames tie.
std::string BusyScenario(const std::string& topology, uint64_t seed);

/// 1, unless WEFT_CONTRACT_ROUNDS asks for a longer search for faults.
int Rounds();

}  // namespace weft::test
