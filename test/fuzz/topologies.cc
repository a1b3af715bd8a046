// WEFT_FUZZ_FORMAT=NAME gives every input to the reader of that format, whatever it looks like.

#include "entry.h"
#include "topologies/export.h"
#include "topologies/formats/topology-file.h"

void Fuzz(std::string_view bytes) {
  using namespace weft;
  constexpr size_t kMostCompared = 100;
  static const char* const format = std::getenv("WEFT_FUZZ_FORMAT");
  FileTopology::Options options;
  options.delayFromCoordinates = bytes.size() % 2 == 0;
  options.format = format != nullptr ? format : "";
  Warnings warnings;
  const Topology topology = ParseTopology(DecodeTopology(bytes, "f"), "f", options, warnings).topology;
  if (topology.Nodes().size() > kMostCompared || topology.Links().size() > kMostCompared) return;
  for (const char* name : {"f.graphml", "f.dot"}) {
    const std::string exported = ExportTopology(topology, name);
    try {
      Require(ExportTopology(ParseTopology(exported, "f", {}, warnings).topology, name) == exported);
    } catch (const InputError&) {
      Require(false);
    }
  }
}
