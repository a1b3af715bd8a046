#include "report/plots/style.h"

#include <array>
#include <utility>

#include "report/io/files.h"

namespace weft {
namespace {

/// The colours are Okabe and Ito's and then Paul Tol's, which colour-blind readers can tell apart.
constexpr std::array<std::pair<std::string_view, Style>, 14> kSchemes{{
    {"arp-path", {"#0072b2", "", 7}},
    {"ecmp", {"#d55e00", "8,4", 5}},
    {"link-state", {"#009e73", "2,3", 9}},
    {"stp", {"#000000", "8,3,2,3", 2}},
    {"rstp", {"#cc79a7", "14,4", 13}},
    {"distance-vector", {"#e69f00", "4,4", 11}},
    {"hybrid", {"#56b4e9", "8,3,2,3,2,3", 4}},
    {"slickflow", {"#882255", "14,3,5,3", 6}},
    {"encoded-path", {"#999933", "2,7", 8}},
    {"sdn-reactive", {"#332288", "8,9", 12}},
    {"sdn-proactive", {"#117733", "20,3,2,3", 10}},
    {"sdn-learning", {"#aa4499", "2,3,2,9", 1}},
    {"virtual-mac", {"#44aa99", "6,3,6,9", 15}},
    {"openflow", {"#777777", "24,6", 3}},
}};

/// Kept for users' schemes, so that none is taken for a built-in one.
constexpr std::array<std::string_view, 5> kOtherColours{"#cc3311", "#8c564b", "#6a3d9a", "#ee3377",
                                                        "#225555"};

}  // namespace

Style NthStyle(size_t index) {
  Style style = kSchemes[index % kSchemes.size()].second;
  style.marker = kSchemes[(index + index / kSchemes.size()) % kSchemes.size()].second.marker;
  return style;
}

Style SchemeStyle(std::string_view scheme) {
  for (const auto& [name, style] : kSchemes) {
    if (name == scheme) return style;
  }
  constexpr std::array<std::string_view, 3> kOtherDashes{"5,2", "12,2,2,2,2,2,2,2", "12,3,12,3,2,3"};
  const uint32_t hash = NameHash(scheme);
  return {kOtherColours[hash % kOtherColours.size()], kOtherDashes[hash % kOtherDashes.size()],
          kSchemes[hash % kSchemes.size()].second.marker};
}

}  // namespace weft
