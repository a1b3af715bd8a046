#pragma once

// What entries, groups and meters do to a frame.

#include <utility>

#include "openflow/wire/match.h"

namespace weft::of {

struct Action {
  enum Type : uint16_t {
    Output = 0,
    CopyTtlOut = 11,
    CopyTtlIn = 12,
    SetMplsTtl = 15,
    DecrementMplsTtl = 16,
    PushVlan = 17,
    PopVlan = 18,
    PushMpls = 19,
    PopMpls = 20,
    SetQueue = 21,
    Group = 22,
    SetIpTtl = 23,
    DecrementIpTtl = 24,
    SetField = 25,
    PushPbb = 26,
    PopPbb = 27,
    Experimenter = 0xffff,
  };

  /// As the argument of SetField, it acts as in OpenFlow 1.0: a frame with no VLAN tag is given one, and a
  /// transport port is set whether the frame is TCP, UDP or SCTP.
  static constexpr uint32_t kLoosely = 1;

  Type type = Output;
  uint16_t maxLength = 0;  ///< of an output to the controller
  uint32_t argument = 0;   ///< a port, queue, group, EtherType or time to live
  Term term = {};          ///< what SetField sets; `term.foreign` holds the body of any unknown action
};

using Actions = std::vector<Action>;

inline bool IsStandard(unsigned type) {
  return type == Action::Output || type == Action::CopyTtlOut || type == Action::CopyTtlIn ||
         (type >= Action::SetMplsTtl && type <= Action::PopPbb);
}

inline Action OutputTo(uint32_t port) { return {Action::Output, 0, port}; }
/// Sends the first `length` bytes and buffers the frame.
inline Action ToController(uint16_t length = kWholeFrame) { return {Action::Output, length, kController}; }
inline Action Set(Field field, Wide value) { return {Action::SetField, 0, 0, {field, value}}; }

struct Instruction {
  enum Type : uint16_t {
    GotoTable = 1,
    WriteMetadata = 2,
    WriteActions = 3,
    ApplyActions = 4,
    ClearActions = 5,
    Meter = 6,
    Experimenter = 0xffff,
  };

  Type type = ApplyActions;
  uint32_t argument = 0;  ///< a table or a meter
  Actions actions = {};
  uint64_t metadata = 0;
  uint64_t metadataMask = 0;
  Octets foreign = {};  ///< the body of an unknown one
};

using Instructions = std::vector<Instruction>;

inline Instructions Apply(Actions actions) {
  Instructions instructions(1);
  instructions[0].actions = std::move(actions);
  return instructions;
}

struct Bucket {
  Actions actions;
  uint16_t weight = 0;
  uint32_t watchPort = kAny;
  uint32_t watchGroup = kAny;
};

struct GroupDescription {
  enum Type : uint8_t { All, Select, Indirect, FastFailover };

  uint32_t id = 0;
  Type type = All;
  std::vector<Bucket> buckets = {};
};

struct Band {
  enum Type : uint16_t { Drop = 1, RemarkDscp = 2, Experimenter = 0xffff };

  Type type = Drop;
  uint32_t rate = 0;       ///< in kb/s or frames a second
  uint32_t burst = 0;      ///< in kilobits or frames
  uint8_t precedence = 0;  ///< the levels of drop precedence that a remark adds
  Octets foreign = {};
};

struct MeterDescription {
  static constexpr uint16_t kKbps = 1;
  static constexpr uint16_t kPackets = 2;
  static constexpr uint16_t kBurst = 4;
  static constexpr uint16_t kStatistics = 8;

  uint32_t id = 0;
  uint16_t flags = 0;
  std::vector<Band> bands = {};
};

}  // namespace weft::of
