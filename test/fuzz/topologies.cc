#include "entry.h"
#include "settings/text/text-file.h"
#include "topologies/export.h"
#include "topologies/formats/topology-file.h"

void Fuzz(std::string_view bytes) {
  using namespace weft;
  constexpr size_t kMostCompared = 100;
  FileTopology::Options options;
  options.delayFromCoordinates = bytes.size() % 2 == 0;
  Warnings warnings;
  const Topology topology = ParseTopology(DecodeText(bytes, "f"), "f", options, warnings).topology;
  if (topology.Nodes().size() > kMostCompared) return;
  const std::string exported = ExportTopology(topology, "f.graphml");
  try {
    Require(ExportTopology(ParseTopology(exported, "f", {}, warnings).topology, "f.graphml") == exported);
  } catch (const InputError&) {
    Require(false);
  }
}
