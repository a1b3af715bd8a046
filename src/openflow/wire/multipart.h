#pragma once

// The bodies of multipart requests and replies.

#include <array>
#include <variant>

#include "fabric/address.h"
#include "openflow/wire/actions.h"

namespace weft::of {

struct Tally {
  uint64_t packets = 0;
  uint64_t bytes = 0;

  void Count(uint64_t length) {
    ++packets;
    bytes += length;
  }
};

/// How long something has existed.
struct Age {
  uint32_t seconds = 0;
  uint32_t nanoseconds = 0;

  Duration AsDuration() const { return 1s * seconds + 1ns * nanoseconds; }
};

/// Chooses flow entries, for statistics or to change them.
struct FlowFilter {
  uint8_t table = kAllTables;
  uint32_t outPort = kAny;
  uint32_t outGroup = kAny;
  uint64_t cookie = 0;
  uint64_t cookieMask = 0;
  Match match = {};
};

struct SwitchDescription {
  std::string manufacturer, hardware, software, serial, datapath;
};

struct FlowStatistics {
  uint8_t table = 0;
  Age age;
  uint16_t priority = 0, idleTimeout = 0, hardTimeout = 0, flags = 0;
  uint64_t cookie = 0;
  Tally tally;
  Match match;
  Instructions instructions;
};

struct AggregateStatistics {
  Tally tally;
  uint32_t flows = 0;
};

struct TableStatistics {
  uint8_t table = 0;
  uint32_t active = 0;
  uint64_t lookups = 0, matches = 0;
};

struct PortStatistics {
  uint32_t port = 0;
  Tally received, sent;
  uint64_t receiveDrops = 0, sendDrops = 0;
  /// On receiving, on sending, of framing, overruns, of the CRC, and collisions.
  std::array<uint64_t, 6> errors{};
  Age age;
};

struct QueueStatistics {
  uint32_t port = 0, queue = 0;
  Tally sent;
  uint64_t errors = 0;
  Age age;
};

struct GroupStatistics {
  uint32_t id = 0, references = 0;
  Tally tally;
  Age age;
  std::vector<Tally> buckets;
};

struct GroupFeatures {
  uint32_t types = 0, capabilities = 0;
  std::array<uint32_t, 4> mostGroups{}, actions{};
};

struct MeterStatistics {
  uint32_t id = 0, flows = 0;
  Tally tally;
  Age age;
  std::vector<Tally> bands;
};

struct MeterFeatures {
  uint32_t mostMeters = 0, bandTypes = 0, capabilities = 0;
  uint8_t mostBands = 0, mostColours = 0;
};

/// A type and a body, as in a hello element or a table's property.
struct Element {
  uint16_t type = 0;
  Octets body;
};

struct TableFeatures {
  uint8_t table = 0;
  std::string name;
  uint64_t metadataMatch = 0, metadataWrite = 0;
  uint32_t config = 0, mostEntries = 0;
  std::vector<Element> properties;
};

struct PortDescription {
  // In `config`.
  static constexpr uint32_t kDown = 1, kNoReceive = 4, kNoForward = 32, kNoPacketIn = 64;
  // In `config10`.
  static constexpr uint32_t kNoStp = 2, kNoReceiveStp = 8, kNoFlood = 16;
  // In `state`.
  static constexpr uint32_t kLinkDown = 1, kLive = 4;

  uint32_t port = 0;
  MacAddress address;
  std::string name;
  uint32_t config = 0, state = 0;
  uint32_t current = 0, advertised = 0, supported = 0, peer = 0;
  uint32_t kbps = 0, mostKbps = 0;
  uint32_t config10 = 0;  ///< the flags that only OpenFlow 1.0 has
};

enum class Part : uint16_t {
  Description,
  Flows,
  Aggregate,
  Tables,
  Ports,
  Queues,
  Groups,
  GroupDescriptions,
  GroupFeatures,
  Meters,
  MeterDescriptions,
  MeterFeatures,
  TableFeatures,
  PortDescriptions,
  Experimenter = 0xffff,
};

/// In the flags of a request or a reply: more parts follow.
constexpr uint16_t kMore = 1;

struct MultipartRequest {
  Part part = Part::Description;
  uint32_t id = kAny;  ///< a port, a group or a meter
  uint32_t queue = kAny;
  FlowFilter filter = {};
  uint16_t flags = 0;
  std::vector<TableFeatures> tables = {};
  Octets foreign = {};
};

struct MultipartReply {
  /// In the order of Part. The last is an experimenter's, or of an unknown part.
  using Body =
      std::variant<SwitchDescription, std::vector<FlowStatistics>, AggregateStatistics,
                   std::vector<TableStatistics>, std::vector<PortStatistics>, std::vector<QueueStatistics>,
                   std::vector<GroupStatistics>, std::vector<GroupDescription>, GroupFeatures,
                   std::vector<MeterStatistics>, std::vector<MeterDescription>, MeterFeatures,
                   std::vector<TableFeatures>, std::vector<PortDescription>, Element>;

  Body body;
  uint16_t flags = 0;
};

}  // namespace weft::of
