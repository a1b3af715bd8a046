#pragma once

// The words for units, and for what they measure, in the files of other tools.

#include <string>
#include <string_view>

namespace weft {

/// What a column holds.
enum class Measured { Nothing, Size, Queue, Start, Delay, Rate, Share };

/// One name for each unit, however it is spelt: "kB" for "KB" and "kilobytes", "Mbit/s" for "Mbps", "ms",
/// "bit", "packets". One like "Mb", which may mean bits or bytes, keeps its "b". Empty for any other text.
std::string UnitSpelt(std::string_view text);

/// From a word such as "sizes", or from the name of a Heading.
Measured MeasuredBy(std::string_view name);

/// Whether a unit from UnitSpelt can be that of `measured`.
bool IsUnitOf(Measured measured, std::string_view unit);

}  // namespace weft
