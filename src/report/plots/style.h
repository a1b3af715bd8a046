#pragma once

#include <cstddef>
#include <string_view>

namespace weft {

/// How a line looks. Any two of the fixed styles differ in colour, in dash and in marker, so that either of
/// the last two tells them apart in greyscale.
struct Style {
  std::string_view colour = "#0072b2";
  std::string_view dash;  ///< lengths drawn and skipped, with commas between; empty for a solid line
  int marker = 7;         ///< gnuplot's point type
};

/// For the nth line of a plot that is not about schemes.
Style NthStyle(size_t index);

/// It depends on the name alone, so a scheme looks the same in every study.
Style SchemeStyle(std::string_view scheme);

}  // namespace weft
