#include "telemetry/telemetry-settings.h"

namespace weft {

void TelemetrySettings::Declare(Section& section) {
  const auto on = [this] { return !pairs.empty(); };
  section.Add("pairs", pairs,
              "Pairs of hosts, as in `[[\"h1\", \"h4\"]]`. IPv4 frames from the first host of a pair to the "
              "second get telemetry tags.");
  section
      .Add("frames_per_second", framesPerSecond, 1e-6, 1e12,
           "The largest number of frames that are tagged in a second, for each pair.")
      .Only("with `pairs`", on);
  section
      .Add("burst", burst, 1, 1'000'000,
           "How many frames of a pair may be tagged in a row after an idle time.")
      .Only("with `pairs`", on);
  section
      .Add("headroom", headroom, Bytes{0}, Bytes{143},
           "The number of bytes by which tags may make a frame exceed the MTU. A tag that does not fit is "
           "left out.")
      .Only("with `pairs`", on);
}

std::vector<std::pair<NodeId, NodeId>> TelemetrySettings::Pairs(const Topology& topology) const {
  std::vector<std::pair<NodeId, NodeId>> hosts;
  Blaming(origin.Of("pairs"), [&] {
    for (const std::vector<std::string>& pair : pairs) {
      if (pair.size() != 2 || pair[0] == pair[1])
        throw std::invalid_argument(R"(a pair is two different hosts, as in ["h1", "h4"])");
      hosts.emplace_back(topology.HostNamed(pair[0]), topology.HostNamed(pair[1]));
    }
  });
  return hosts;
}

}  // namespace weft
