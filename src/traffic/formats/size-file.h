#pragma once

// A size table with all that its file states: the unit, and the mean.

#include "traffic/formats/size-table.h"

namespace weft {

struct SizeFile {
  SizeDistribution sizes;  ///< joined as `interpolation` says
  SizeDistribution::Interpolation interpolation;
  std::string summary;  ///< such as "a size table with 12 points in bytes, mean 1.71 MB"
};

/// Reads a table, and fills in `unit` if it is empty and is a whole number of bytes. With no `interpolation`,
/// it takes the one that gives the mean that the file states, or else straight lines. Throws InputError.
SizeFile ParseSizeFile(std::string_view text, const std::string& source, std::optional<SizeUnit>& unit,
                       std::optional<SizeDistribution::Interpolation> interpolation, Warnings& warnings);

}  // namespace weft
