#include "traffic/traffic-settings.h"

#include "fabric/wire/priority.h"
#include "traffic/groups/group-pattern.h"

namespace weft {

const std::vector<std::string>& TrafficSettings::TimeUnits() {
  static const std::vector<std::string> names{"s", "ms", "us", "ns", "ps"};
  return names;
}

const GroupPattern* TrafficSettings::GetGroupPattern() const {
  return file ? nullptr : dynamic_cast<const GroupPattern*>(&GetPattern());
}

void TrafficSettings::Declare(Section& section) {
  constexpr uint64_t kMostRepeats = 1'000'000'000;
  const auto unlisted = [this](Setting& setting) {
    setting.Only("without `file`", [this] { return !file; });
  };
  const auto collective = [this] {
    return GetGroupPattern() != nullptr && GetGroupPattern()->IsCollective();
  };
  // A list can have flows of any kind.
  const auto mayBe = [this](FlowKind wanted) { return [this, wanted] { return file || kind == wanted; }; };

  section.AddChoice("kind", kind, FlowKindNames(),
                    "The kind of each flow, unless its row in `file` gives a kind.");
  section.Add("file", file, "A file that lists the flows, in one of the [formats](formats.md#flow-lists).");
  section
      .AddChoice("time_unit", timeUnit, TimeUnits(),
                 "The unit of the start times in `file`, if the file does not fix it.")
      .Default("`ps` for htsim, `s` for a table")
      .Only("with `file`", [this] { return file.has_value(); });
  unlisted(section
               .AddChoice("pattern", pattern, Pattern::Names(),
                          "The traffic pattern, which chooses the pairs of sender and receiver.")
               .Default("`from` sends to `to`"));
  section
      .AddOneOrList("from", from, fromList,
                    "The hosts that send. For a collective, the hosts of the ring, in order.")
      .Default("all hosts, if there is a `pattern`")
      .Only("without `file`, to a pattern that takes it",
            [this] { return !file && (GetPattern().Takes().from || GetPattern().Takes().lists); });
  section.AddOneOrList("to", to, toList, "The hosts that receive.")
      .Default("all hosts, if there is a `pattern`")
      .Only("without `file`, to a pattern that takes it; a collective has only `from`", [this, collective] {
        return !file && !collective() && (GetPattern().Takes().to || GetPattern().Takes().lists);
      });
  section.Add("offset", offset, "Each host sends to the host that is this many places after it.")
      .Default("half the number of receivers")
      .Only("to `shift`", [this] { return GetPattern().Takes().offset; });
  patterns.Declare(section, TrafficPatterns(),
                   [this](size_t i) { return !file && pattern == static_cast<Pattern::Kind>(i); });

  section.AddOneOrList("after", after, afterList,
                       "The numbers of other `[[traffic]]` blocks, counted from 1. This block waits until "
                       "all their flows have completed. `start` and `stop` then count from that moment.");
  section.Add("start", start,
              "The time at which the first flow starts, or random arrivals begin. It is added to the times "
              "in `file`.");
  section.Add("stop", stop, "From this time on, no flow starts, and endless flows stop sending.")
      .Default("`duration`")
      .Only("to traffic other than a collective", [collective] { return !collective(); });
  section.Add("gap", gap, "The time between the starts of two consecutive flows or bursts.")
      .Default("`\"0s\"`, but pings with a `pattern` are spaced")
      .Only("without `load`, `file` or a collective",
            [this, collective] { return !load && !file && !collective(); });
  section
      .Add("load", load, 1e-9, 100,
           "The offered load: the payload rate as a fraction of the hosts' link rate. Flows or bursts then "
           "arrive as a Poisson process.")
      .Only("without `file` or a collective", [this, collective] { return !file && !collective(); });
  section.Add("flows", flows, 1, Workload::kMostFlows, "The number of flows.")
      .Default("with `load`, as many as arrive; otherwise one pass through the pattern, or all of `file`")
      .Only("to traffic other than bursts and collectives", [this] { return GetGroupPattern() == nullptr; });

  unlisted(section
               .Add("size", size, Bytes{1}, kLargestFlow,
                    "The payload of a flow, or of each echo or response. For a collective, the size of the "
                    "whole buffer.")
               .Default("endless; 56 for `ping`, 1 for `request-response`"));
  section
      .Add("sizes", sizeSource,
           "The [distribution](formats.md#size-distributions) from which each flow's size is drawn.")
      .Only("to kinds other than `ping`, without `file` or a collective",
            [this, collective] { return kind != FlowKind::Ping && !file && !collective(); });
  section.Add("size_unit", sizeUnit, "The unit of the sizes in the file. A packet is 1460 bytes.")
      .Default("the unit that the file states, or bytes")
      .Only("where `sizes` is a file", [this] { return sizeSource && sizeSource->file; });
  section
      .AddChoice("interpolation", interpolation, SizeDistribution::InterpolationNames(),
                 "How sizes between two points of the distribution are drawn. `linear` spreads them evenly, "
                 "`step-upper` takes the larger size, and `step-lower` takes the smaller size.")
      .Default("the one that gives the mean that the file states; otherwise `linear`")
      .Only("with `sizes`", [this] { return sizeSource.has_value(); });
  section.Add("rate", rate, "The sending rate, counting only the payload.")
      .Default("the full rate of the sender's link")
      .Only("to `udp`", mayBe(FlowKind::Udp));
  section.Add("packet_size", packetSize, Bytes{1}, Bytes{9188}, "The payload of each datagram.")
      .Default("the most that `mtu` allows")
      .Only("to `udp`", mayBe(FlowKind::Udp));
  section
      .Add("count", count, 1, kMostRepeats,
           "The number of echo requests, or of transactions. Transactions run one after another on one TCP "
           "connection.")
      .Default("until `stop` if that is given without `load`; otherwise 1")
      .Only("to `ping` and `request-response`", [this] { return file || Repeats(kind); });
  section.Add("interval", interval, 1ns, kLongestTime, "The time between echo requests.")
      .Only("to `ping`", mayBe(FlowKind::Ping));
  section.Add("request_size", requestSize, Bytes{1}, kLargestFlow, "The payload of each request.")
      .Only("to `request-response`", mayBe(FlowKind::RequestResponse));
  section.Add("tcp", tcp, "The congestion control of these flows, named as for `hosts.tcp`.")
      .Default("`hosts.tcp`")
      .Only("to `tcp` and `request-response`", [this] { return file || IsStream(kind); });
  section.Add("port", port, 1, 65535, "The receiver's TCP or UDP port.")
      .Only("to kinds other than `ping` and `rdma`",
            [this] { return file || (kind != FlowKind::Ping && kind != FlowKind::Rdma); });
  section
      .Add("priority", priority, 0, kPriorities - 1,
           "The [priority](lossless.md#priorities) of the flows' frames, unless `file` gives one. 7 is the "
           "highest.")
      .Default("3 for `rdma`; otherwise 0");
  section.Add("list_priorities", listPriorities, "Whether the priorities that `file` gives are used.")
      .Default("`true`; `false` with `format = 1`")
      .Only("with `file`", [this] { return file.has_value(); });
}

}  // namespace weft
