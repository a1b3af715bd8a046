#pragma once

#include <cstdint>
#include <string>

namespace weft::test {

/// A short run on a topology in which much happens at once: congestion, floods, losses and failures, with
/// captures and series. The seed chooses the details. Half of the seeds give hosts no jitter, so frames tie.
/// A `lossless` one also has RoCE, priorities and PFC.
std::string BusyScenario(const std::string& topology, uint64_t seed, bool lossless = false);

/// Incasts and other traffic over PFC, with no failures. The seed chooses the links, the hosts, and a buffer
/// that is as small as is allowed, or a little larger. Without `roce`, TCP takes its place.
std::string IncastScenario(const std::string& topology, uint64_t seed, bool roce);

/// 1, unless WEFT_CONTRACT_ROUNDS asks for a longer search for faults.
int Rounds();

}  // namespace weft::test
