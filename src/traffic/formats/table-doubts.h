#pragma once

// The warnings that size tables and flow lists share, about what stands above their rows.

#include <vector>

#include "settings/text/text-table.h"

namespace weft {

/// Names the first of `titles` that states neither a unit nor a mean, for it may be data with a slip in it.
void WarnOfTitles(const std::vector<TableNote>& titles, const std::string& source, Warnings& warnings);

/// Warns if the notes give the column another unit than the one that was `used`. If that is only `assumed`,
/// it also warns if they may do so. `remedy` ends the message.
void WarnOfOtherUnit(const std::vector<TableNote>& notes, Measured measured, std::string_view used,
                     bool assumed, std::string_view remedy, const std::string& source, Warnings& warnings);

/// For sizes in packets. Warns if the notes give a packet another size than Weft does.
void WarnOfPacketSize(const std::vector<TableNote>& notes, std::string_view remedy, const std::string& source,
                      Warnings& warnings);

/// "bytes" for "B", and so on.
std::string UnitInWords(std::string_view unit);

}  // namespace weft
