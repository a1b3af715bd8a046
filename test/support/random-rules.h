#pragma once

#include <cstdint>
#include <string>

namespace weft::test {

/// A rule drawn from all of the syntax of ovs-ofctl that concerns OpenFlow 1.3, and some that does not.
struct RandomRule {
  /// Rule `index` of the seed's sequence. Its ports are 1 to 8, and its flows use the groups and meters 1
  /// to 3.
  RandomRule(uint64_t seed, uint64_t index);

  std::string kind;  ///< "flow", "group" or "meter"
  std::string text;
  bool damaged = false;  ///< something in it is wrong or odd on purpose, as in about half of them
};

}  // namespace weft::test
