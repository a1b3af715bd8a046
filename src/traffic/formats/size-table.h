#pragma once

// Size distributions in files.

#include <optional>
#include <string>
#include <string_view>

#include "settings/input-file.h"
#include "traffic/size-distribution.h"

namespace weft {

/// What one step of a table's first column is.
struct SizeUnit {
  static constexpr Bytes kPacket{1460};

  Bytes size{1};
};

/// The value of `sizes`: a name or a path.
struct SizeSource {
  std::string builtIn;
  std::optional<InputFile> file;
};

WEFT_DECLARE_CODEC(SizeUnit, "`bytes`, `packets`, or a size");
WEFT_DECLARE_CODEC(SizeSource, "`web-search`, `data-mining`, or a path");

constexpr uint64_t kLongestSizeTable = 32 << 20;

/// Reads a table of sizes and cumulative probabilities, and fills in `unit` if it is empty. Throws
/// InputError.
SizeDistribution ParseSizeTable(std::string_view text, const std::string& source,
                                std::optional<SizeUnit>& unit, Warnings& warnings);

}  // namespace weft
