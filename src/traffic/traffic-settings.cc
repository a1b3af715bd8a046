#include "traffic/traffic-settings.h"

namespace weft {

const std::vector<std::string>& TrafficSettings::TimeUnits() {
  static const std::vector<std::string> names{"s", "ms", "us", "ns", "ps"};
  return names;
}

void TrafficSettings::Declare(Section& section) {
  constexpr uint64_t kMostRepeats = 1'000'000'000;
  const auto unlisted = [this](Setting& setting) {
    setting.Only("without `file`", [this] { return !file; });
  };
  // A list can have flows of any kind.
  const auto mayBe = [this](FlowKind wanted) { return [this, wanted] { return file || kind == wanted; }; };

  section.AddChoice("kind", kind, FlowKindNames(), "What each flow is, unless its row in `file` says.");
  section.Add("file", file, "A list of flows, in one of the [formats](formats.md#flow-lists).");
  section
      .AddChoice("time_unit", timeUnit, TimeUnits(),
                 "The unit of start times, where the list leaves it open.")
      .Default("`ps` for htsim, `s` for a table")
      .Only("with `file`", [this] { return file.has_value(); });
  unlisted(section.AddChoice("pattern", pattern, Pattern::Names(), "Who sends to whom.")
               .Default("`from` to `to`"));
  section.Add("from", from, "The host that sends.")
      .Only("with no pattern or `file`, or to `one-to-all`",
            [this] { return !file && GetPattern().Takes().from; });
  section.Add("to", to, "The host that receives.")
      .Only("with no pattern or `file`, or to `all-to-one`",
            [this] { return !file && GetPattern().Takes().to; });
  section.Add("offset", offset, "Each host sends to the one this many places on.")
      .Default("half the hosts")
      .Only("to `shift`", [this] { return GetPattern().Takes().offset; });
  patterns.Declare(section, TrafficPatterns(),
                   [this](size_t i) { return !file && pattern == static_cast<Pattern::Kind>(i); });

  section.Add("start", start,
              "When the first flow starts, or arrivals begin. It is added to the times in `file`.");
  section.Add("stop", stop, "No flow starts from this time on, and endless flows stop sending.")
      .Default("`duration`");
  section.Add("gap", gap, "The time from one start to the next.")
      .Default("`\"0s\"`, but pings with a `pattern` are spaced")
      .Only("without `load` or `file`", [this] { return !load && !file; });
  unlisted(
      section.Add("load", load, 1e-9, 100,
                  "Flows arrive as a Poisson process whose payload is this share of the hosts' link rate."));
  section.Add("flows", flows, 1, Workload::kMostFlows, "How many flows.")
      .Default("with `load`, as many as arrive; otherwise the pattern once, or all of `file`");

  unlisted(
      section.Add("size", size, Bytes{1}, kLargestFlow, "The payload of a flow, or of each echo or response.")
          .Default("endless; 56 for `ping`, 1 for `request-response`"));
  section
      .Add("sizes", sizeSource,
           "Draws each flow's size from a [distribution](formats.md#size-distributions).")
      .Only("to kinds other than `ping`, without `file`", [this] { return kind != FlowKind::Ping && !file; });
  section.Add("size_unit", sizeUnit, "What the sizes in the file count. A packet is 1460 bytes.")
      .Default("the unit that the file states, or bytes")
      .Only("where `sizes` is a file", [this] { return sizeSource && sizeSource->file; });
  section
      .AddChoice("interpolation", interpolation, SizeDistribution::InterpolationNames(),
                 "Sizes between two points are spread evenly, or are all the larger, or all the smaller.")
      .Default("the one that gives the mean that the file states; otherwise `linear`")
      .Only("with `sizes`", [this] { return sizeSource.has_value(); });
  section.Add("rate", rate, "The rate of payload.")
      .Default("all that the sender's link carries")
      .Only("to `udp`", mayBe(FlowKind::Udp));
  section.Add("packet_size", packetSize, Bytes{1}, Bytes{9188}, "The payload of each datagram.")
      .Default("the most that `mtu` allows")
      .Only("to `udp`", mayBe(FlowKind::Udp));
  section
      .Add("count", count, 1, kMostRepeats,
           "Echoes, or transactions one after another on one TCP connection.")
      .Default("until `stop` if that is given without `load`; otherwise 1")
      .Only("to `ping` and `request-response`", [this] { return file || Repeats(kind); });
  section.Add("interval", interval, 1ns, kLongestTime, "The time between echoes.")
      .Only("to `ping`", mayBe(FlowKind::Ping));
  section.Add("request_size", requestSize, Bytes{1}, kLargestFlow, "The payload of each request.")
      .Only("to `request-response`", mayBe(FlowKind::RequestResponse));
  section.Add("port", port, 1, 65535, "The receiver's TCP or UDP port.")
      .Only("to kinds other than `ping`", [this] { return file || kind != FlowKind::Ping; });
}

}  // namespace weft
