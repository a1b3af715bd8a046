#pragma once

// A PDF needs a font of this machine for each character. For one that no font has, gnuplot draws a box that
// covers the whole plot. An SVG is drawn with the fonts of whoever views it.

#include <set>
#include <string>
#include <vector>

#include "report/plots/figure.h"

namespace weft {

/// The characters of the figures that gnuplot cannot draw, which it is asked in a draft within `folder`.
std::set<std::string> MissingGlyphs(std::vector<Figure> figures, const std::string& folder);

/// The figure with the number of each such character in its place, as in [65E5].
Figure WithoutGlyphs(Figure figure, const std::set<std::string>& missing);

}  // namespace weft
