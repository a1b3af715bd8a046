#include "traffic/generator.h"

#include <fmt/format.h>

#include "traffic/formats/size-file.h"
#include "traffic/listed-traffic.h"
#include "traffic/patterns/parted-pattern.h"
#include "traffic/profile.h"

namespace weft {
namespace {

[[noreturn]] void Refuse(const TrafficSettings& block, const std::string& key, const std::string& cause) {
  throw InputError(block.origin.Of(key), cause);
}

PartedPattern MakePattern(TrafficSettings& block, const TrafficContext& context, uint64_t index) {
  const TrafficPattern& kind = block.GetPattern();
  const bool onePair = &kind == &OnePairPattern();
  const auto host = [&](const std::string& key, const std::optional<std::string>& name,
                        bool needed) -> uint32_t {
    if (name) return Blaming(block.origin.Of(key), [&] { return context.directory.named(*name); });
    if (onePair) Refuse(block, key, "traffic needs from and to, or a pattern such as \"random\"");
    if (needed) Refuse(block, "pattern", fmt::format("this pattern needs {}, as in {} = \"h1\"", key, key));
    return 0;
  };
  const Pattern::Pair named{host("from", block.from, kind.Takes().from),
                            host("to", block.to, kind.Takes().to)};
  if (onePair && named.source == named.destination) {
    Refuse(block, "to", fmt::format("the flow goes from {} to itself", Quoted(*block.to)));
  }
  const uint64_t hosts = context.hosts.size();
  if (kind.Takes().offset && hosts >= 2) {
    if (!block.offset) block.offset = hosts / 2;
    if (*block.offset % hosts == 0) {
      Refuse(block, "offset",
             fmt::format("offset {} sends each of the {} hosts to itself", *block.offset, hosts));
    }
  }
  return Blaming(block.origin.Of("pattern"), [&] {
    return PartedPattern(kind, context.hosts, named, block.offset.value_or(0), context.seed, index);
  });
}

void WarnOfParts(const TrafficSettings& block, const PartedPattern& pattern, Warnings& warnings) {
  if (pattern.PartCount() == 1) return;
  warnings.push_back(block.origin.Of("pattern").Say(fmt::format(
      "the hosts are in {} unconnected parts, unreachable from each other; the pattern keeps within "
      "each, and leaves out {} hosts",
      pattern.PartCount(), pattern.LeftOut())));
}

/// Returns what the file was taken for, if there is one.
std::string LoadSizes(TrafficSettings& block, const TrafficContext& context, Warnings& warnings) {
  if (block.size) {
    Refuse(block, "size", "give size or sizes, not both; on the command line, --set KEY= removes a key");
  }
  std::optional<InputFile>& file = block.sizeSource->file;
  if (!file) {
    block.sizes = SizeDistribution::BuiltIn(block.sizeSource->builtIn).Joined(block.interpolation);
    return "";
  }
  const bool chosen = !context.followsStatedMeans || block.origin.Has("interpolation") ||
                      block.interpolation != SizeDistribution::Interpolation::Linear;
  SizeFile read = ParseSizeFile(file->Load(kLongestSizeTable), file->Path(), block.sizeUnit,
                                chosen ? std::optional(block.interpolation) : std::nullopt, warnings);
  block.sizes = std::move(read.sizes);
  block.interpolation = read.interpolation;
  return Place{file->Path()}.Say(read.summary);
}

void FillSizes(TrafficSettings& block, const TrafficContext& context) {
  const bool repeats = Repeats(block.kind);
  if (repeats && !block.size && !block.sizes) block.size = UsualSize(block.kind);
  if (repeats && !block.count && (!block.stop || block.load)) block.count = 1;

  if (block.kind == FlowKind::Udp && !block.packetSize) block.packetSize = DatagramRoom(context.mtu);
  const bool ping = block.kind == FlowKind::Ping;
  if (const std::optional<Bytes>& datagram = ping ? block.size : block.packetSize)
    RequireFit(*datagram, context.mtu, block.origin.Of(ping ? "size" : "packet_size"));
}

/// The mean payload of a flow, or 0 if the flows are endless.
double MeanBytes(const TrafficSettings& block, const FlowProfile& profile) {
  if ((!block.size && !block.sizes) || profile.count == kEndless) return 0;
  const double each = block.sizes ? block.sizes->Mean() : static_cast<double>(block.size->count);
  return (each + static_cast<double>(profile.requestSize)) * static_cast<double>(profile.count);
}

void CheckTiming(const TrafficSettings& block, const TrafficContext& context, double meanBytes) {
  constexpr double kMostBytes = 4e15;
  if (meanBytes > kMostBytes) Refuse(block, "count", "count times the size is past the limit of 4000TB");
  const bool bounded = block.stop || context.duration;
  if (block.load && meanBytes == 0) Refuse(block, "load", "load needs size or sizes");
  if (block.load && !block.flows && !bounded)
    Refuse(block, "load", "the arrivals never end; give flows, stop or duration");
  if (meanBytes == 0 && !bounded)
    Refuse(block, "kind", "this traffic never ends; give size, stop or duration");
}

void FillGap(TrafficSettings& block, const TrafficContext& context, uint64_t flows) {
  const bool timed = block.load || block.origin.Has("gap") || block.gap > 0s;
  if (block.kind == FlowKind::Ping && block.pattern && !timed && context.pingSpacing)
    block.gap = context.pingSpacing->GapFor(block, flows, context.duration);
}

void RefuseTooMany(const TrafficSettings& block, double flows, const Workload& workload) {
  if (flows + static_cast<double>(workload.flows.size()) <= Workload::kMostFlows) return;
  Refuse(block, block.flows ? "flows" : (block.load ? "load" : "pattern"),
         fmt::format("{:.8g} flows take the scenario past the limit of {}", flows, Workload::kMostFlows));
}

}  // namespace

OfferedTraffic GenerateFlows(TrafficSettings& block, uint64_t index, const TrafficContext& context,
                             Workload& workload, Warnings& warnings) {
  if (block.stop && *block.stop <= block.start) Refuse(block, "stop", "stop must be after start");
  OfferedTraffic offered;
  if (block.file) {
    offered.flows = AddListedFlows(block, context, workload, warnings, &offered.inputRead);
    return offered;
  }
  PartedPattern pattern = MakePattern(block, context, index);
  WarnOfParts(block, pattern, warnings);
  if (block.sizeSource) offered.inputRead = LoadSizes(block, context, warnings);
  FillSizes(block, context);
  const auto profileIndex = static_cast<uint32_t>(workload.profiles.size());
  const FlowProfile& profile = workload.profiles.emplace_back(MakeProfile(block, block.kind));
  const double meanBytes = MeanBytes(block, profile);
  CheckTiming(block, context, meanBytes);

  // Each choice has its own stream, so that a change of load leaves the pairs and the sizes as they were.
  Random sizes(context.seed, "sizes", index);
  Random arrivals(context.seed, "arrivals", index);
  const double meanGap = block.load ? 8 * meanBytes / (*block.load * pattern.CapacityBitsPerSecond()) : 0;
  const uint64_t most = block.flows.value_or(block.load ? kEndless : pattern.Size());
  FillGap(block, context, most);
  // Flows that were asked for by number are listed even if the run ends before they start.
  Duration end = block.stop.value_or(kLongestTime);
  if (most == kEndless) end = std::min(end, context.duration.value_or(kLongestTime));
  const double span = ToSeconds(end - block.start);
  const double gap = block.load ? meanGap : ToSeconds(block.gap);
  RefuseTooMany(block, std::min(static_cast<double>(most), gap > 0 ? span / gap : 1e30), workload);

  const Place& patternPlace = block.origin.Of("pattern");
  double bytes = 0;
  Duration start = block.start;
  for (; offered.flows < most; ++offered.flows) {
    if (block.load) start += FromSeconds(arrivals.Exponential(meanGap));
    if (!block.load && offered.flows > 0) start += block.gap;
    if (start >= end) break;
    const Pattern::Pair pair =
        Blaming(patternPlace, [&] { return block.load ? pattern.Draw() : pattern.At(offered.flows); });
    const uint64_t size =
        block.sizes ? block.sizes->Quantile(sizes.Uniform()) : block.size.value_or(Bytes{kEndless}).count;
    workload.flows.push_back({start, size, pair.source, pair.destination, profileIndex});
    bytes += static_cast<double>(workload.TotalBytes(workload.flows.back()).value_or(0));
  }

  if (block.load && std::min(start, end) > block.start) {
    offered.bitsPerSecond = 8 * bytes / ToSeconds(std::min(start, end) - block.start);
    offered.load = offered.bitsPerSecond / pattern.CapacityBitsPerSecond();
  }
  if (offered.flows == 0 || (offered.flows < most && !block.load)) {
    warnings.push_back(block.origin.Of("stop").Say(
        fmt::format("only {} flows start before {}", offered.flows, ToString(end))));
  } else if (block.stop && meanBytes > 0 && !block.load) {
    warnings.push_back(
        block.origin.Of("stop").Say("stop has no effect; it does not cut short a flow that has a size"));
  }
  return offered;
}

}  // namespace weft
