#include "slickflow/settings.h"

namespace weft::slickflow {

void RouteSettings::Declare(Section& section) {
  section.AddChoice(
      "paths", paths, {"equal-cost", "k-shortest", "disjoint", "node-disjoint"},
      "The candidate paths. Each pair of hosts gets one of them at random, for each direction.");
  section.Add("path_count", pathCount, 1, 64, "The largest number of candidate paths for a pair.")
      .Only("with `k-shortest`, `disjoint` or `node-disjoint` paths",
            [this] { return paths != Paths::EqualCost; });
  section.AddChoice("header", header, {"addresses", "shim"},
                    "Where a frame carries its route. `addresses` uses a VLAN tag and the two MAC addresses. "
                    "`shim` adds a separate header.");
  section
      .Add("label_bits", labelBits, 1, 16,
           "The number of bits in a label. A label names the output port at one switch.")
      .Default(alternatives > 0 ? "the fewest bits that can name every port"
                                : "8, or more with a shim if the port numbers need more");
  if (alternatives > 0) {
    section.Add("alternatives", alternatives, 1, 2,
                "How many alternative paths each hop has, if they exist and fit in the header.");
    section.AddChoice("avoid", avoid, {"link", "switch"},
                      "With `link`, an alternative path avoids the next link. With `switch`, it also avoids "
                      "the next switch if that is possible.");
  }
  section.AddChoice(
      "restoration", restoration, {"precomputed", "computed", "none"},
      "How the controller replaces a path that a failure has broken. `precomputed` takes another candidate "
      "path if one works, `computed` computes a shortest path, and `none` does not replace it.");
  section
      .Add("compute_time", computeTime, 0s, 10s,
           "The time that the controller takes to compute one new path.")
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
