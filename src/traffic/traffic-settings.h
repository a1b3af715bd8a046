#pragma once

#include <optional>
#include <string>

#include "settings/section.h"
#include "traffic/flow.h"
#include "traffic/formats/size-table.h"
#include "traffic/patterns/pattern.h"

namespace weft {

class GroupPattern;

/// One [[traffic]] block.
struct TrafficSettings {
  FlowKind kind = FlowKind::Tcp;
  std::optional<InputFile> file;
  std::optional<size_t> timeUnit;  ///< in TimeUnits()
  std::optional<Pattern::Kind> pattern;
  std::optional<std::string> from;
  std::optional<std::string> to;
  std::optional<uint64_t> offset;

  Duration start{0};
  std::optional<Duration> stop;
  Duration gap{0};
  std::optional<double> load;
  std::optional<uint64_t> flows;

  std::optional<Bytes> size;
  std::optional<SizeSource> sizeSource;
  std::optional<SizeUnit> sizeUnit;
  SizeDistribution::Interpolation interpolation = SizeDistribution::Interpolation::Linear;
  std::optional<SizeDistribution> sizes;  ///< what the three above come to, once the flows are made
  std::optional<Rate> rate;
  std::optional<Bytes> packetSize;
  std::optional<uint64_t> count;
  Duration interval = 1s;
  Bytes requestSize{1};
  uint64_t port = 5001;
  Origin origin;
  Alternatives<TrafficPattern> patterns = {};
  /// `from`, `to` and `after`, where they are given as lists.
  std::vector<std::string> fromList = {};
  std::vector<std::string> toList = {};
  std::vector<uint64_t> afterList = {};
  std::optional<uint64_t> after = {};
  std::optional<std::string> tcp = {};
  std::optional<uint64_t> priority = {};
  std::optional<bool> listPriorities = {};

  void Declare(Section& section);
  const TrafficPattern& GetPattern() const {
    return Pattern::Of(pattern.value_or(Pattern::Kind::OnePair), patterns);
  }
  /// Null unless the pattern makes bursts or a collective.
  const GroupPattern* GetGroupPattern() const;
  // What those keys name, in either form.
  std::vector<std::string> Senders() const { return from ? std::vector{*from} : fromList; }
  std::vector<std::string> Receivers() const { return to ? std::vector{*to} : toList; }
  std::vector<uint64_t> Awaited() const { return after ? std::vector{*after} : afterList; }
  static const std::vector<std::string>& TimeUnits();
};

}  // namespace weft
