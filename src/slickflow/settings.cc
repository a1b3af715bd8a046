#include "slickflow/settings.h"

namespace weft::slickflow {

void RouteSettings::Declare(Section& section) {
  section.AddChoice("paths", paths, {"equal-cost", "k-shortest", "disjoint", "node-disjoint"},
                    "The paths from which each pair of hosts draws one, for each direction.");
  section.Add("path_count", pathCount, 1, 64, "The most paths to draw from.")
      .Only("with `k-shortest`, `disjoint` or `node-disjoint` paths",
            [this] { return paths != Paths::EqualCost; });
  section.AddChoice("header", header, {"addresses", "shim"},
                    "The route fills a VLAN tag and the two addresses, or has a header of its own.");
  section.Add("label_bits", labelBits, 1, 16, "The width of a label.")
      .Default(alternatives > 0 ? "the fewest that name every port" : "8, or more if a shim's ports need it");
  if (alternatives > 0) {
    section.Add("alternatives", alternatives, 1, 2, "How many each hop has, if they exist and fit.");
    section.AddChoice("avoid", avoid, {"link", "switch"},
                      "An alternative goes round the next link, or if it can round the next switch.");
  }
  section.AddChoice("restoration", restoration, {"precomputed", "computed", "none"},
                    "Where the controller finds a new path for a pair that a failure has cut off.");
  section.Add("compute_time", computeTime, 0s, 10s, "What it takes the controller to compute one such path.")
      .Only("with restoration", [this] { return restoration != Restoration::None; });
}

unsigned NarrowestLabel(Format::Carrier carrier, unsigned highestPort) {
  Format format{carrier, 1};
  while (format.HighestPort() < highestPort) ++format.labelBits;
  return format.labelBits;
}

Format RouteSettings::FormatFor(unsigned highestPort) const {
  constexpr unsigned kByte = 8;
  const unsigned narrowest = NarrowestLabel(header, highestPort);
  const unsigned usual = alternatives > 0 ? narrowest : std::max(narrowest, kByte);
  return {header, static_cast<unsigned>(labelBits.value_or(usual)), static_cast<unsigned>(alternatives)};
}

}  // namespace weft::slickflow
