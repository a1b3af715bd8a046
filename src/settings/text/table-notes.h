#pragma once

// What the titles and comments of a table state about its numbers.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "settings/text/unit-names.h"

namespace weft {

/// A title or a comment. It refers to the text of its table.
struct TableNote {
  std::string_view text;
  int line = 0;
};

struct StatedUnit {
  std::string unit;  ///< as from UnitSpelt; empty for one like "thousands of bytes"
  TableNote note;
  /// As "sizes in kB" is. A unit that is only mentioned, or that another note contradicts, is not.
  bool clear = false;
};

struct StatedSize {
  std::string_view number;  ///< as written
  std::string unit;         ///< as from UnitSpelt; may be empty
  TableNote note;
};

std::optional<StatedUnit> UnitStatedIn(const std::vector<TableNote>& notes, Measured measured);
/// The note that says something like "1 KB = 1024 bytes".
std::optional<TableNote> BinaryUnitsStatedIn(const std::vector<TableNote>& notes);
/// As in "mean size: 1.7 MB".
std::optional<StatedSize> MeanStatedIn(const std::vector<TableNote>& notes);
/// As in "packets of 1500 bytes".
std::optional<StatedSize> PacketSizeStatedIn(const std::vector<TableNote>& notes);

}  // namespace weft
