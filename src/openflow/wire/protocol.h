#pragma once

// Numbers from the OpenFlow Switch Specification, version 1.3.

#include <cstdint>
#include <stdexcept>
#include <string>
#include <vector>

namespace weft::of {

using Octets = std::vector<uint8_t>;
/// Holds any match field.
__extension__ using Wide = unsigned __int128;

constexpr uint8_t kVersion = 4;
/// OpenFlow 1.0, which outside programs may speak instead; see openflow/v10.
constexpr uint8_t kVersion10 = 1;
constexpr size_t kHeaderLength = 8;
constexpr size_t kLongestMessage = 65535;

// Reserved ports.
constexpr uint32_t kHighestPort = 0xffffff00;
constexpr uint32_t kInPort = 0xfffffff8;
constexpr uint32_t kTable = 0xfffffff9;
constexpr uint32_t kNormal = 0xfffffffa;
constexpr uint32_t kFlood = 0xfffffffb;
constexpr uint32_t kAllPorts = 0xfffffffc;
constexpr uint32_t kController = 0xfffffffd;
constexpr uint32_t kLocal = 0xfffffffe;
/// Any port, group, queue or meter; and no buffer.
constexpr uint32_t kAny = 0xffffffff;

/// Open vSwitch keeps a port's number in 16 bits, of which the reserved ports take the top.
constexpr bool IsOpenVSwitchPort(uint32_t port) { return port < 0xff00 || port >= kHighestPort; }

constexpr uint32_t kHighestGroup = 0xffffff00;
constexpr uint32_t kAllGroups = 0xfffffffc;
constexpr uint32_t kHighestMeter = 0xffff0000;
/// No entry can name these two meters. The first is for a slow path, and the second for packet-ins.
constexpr uint32_t kSlowPathMeter = 0xfffffffd;
constexpr uint32_t kControllerMeter = 0xfffffffe;
constexpr uint8_t kAllTables = 0xff;
/// As an output's `maxLength`: send the controller the whole frame, and do not buffer it.
constexpr uint16_t kWholeFrame = 0xffff;
/// Send it whole, and buffer it too. Wireshark calls a frame that is cut short malformed.
constexpr uint16_t kWholeAndBuffered = 0xffe5;
constexpr uint16_t kDefaultPriority = 0x8000;

/// The type of an error in the high half, and its code in the low.
enum class ErrorCode : uint32_t {
  Incompatible = 0x00000,

  BadVersion = 0x10000,
  BadType = 0x10001,
  BadMultipart = 0x10002,
  BadExperimenter = 0x10003,
  BadLength = 0x10006,
  BufferEmpty = 0x10007,
  BufferUnknown = 0x10008,
  BadRequestTable = 0x10009,
  IsSlave = 0x1000a,
  BadRequestPort = 0x1000b,
  BadPacket = 0x1000c,

  BadActionType = 0x20000,
  BadActionLength = 0x20001,
  BadActionExperimenter = 0x20002,
  BadOutPort = 0x20004,
  BadArgument = 0x20005,
  TooManyActions = 0x20007,
  BadOutGroup = 0x20009,
  BadSetType = 0x2000d,
  BadSetLength = 0x2000e,
  BadSetArgument = 0x2000f,

  UnknownInstruction = 0x30000,
  UnsupportedInstruction = 0x30001,
  BadGotoTable = 0x30002,
  BadInstructionExperimenter = 0x30005,
  BadInstructionLength = 0x30007,

  BadMatchType = 0x40000,
  BadMatchLength = 0x40001,
  BadWildcards = 0x40005,
  BadField = 0x40006,
  BadValue = 0x40007,
  BadMask = 0x40008,
  BadPrerequisite = 0x40009,
  DuplicateField = 0x4000a,

  TableFull = 0x50001,
  BadFlowTable = 0x50002,
  Overlap = 0x50003,
  BadFlowCommand = 0x50006,
  BadFlowFlags = 0x50007,

  GroupExists = 0x60000,
  InvalidGroup = 0x60001,
  OutOfGroups = 0x60003,
  OutOfBuckets = 0x60004,
  GroupLoop = 0x60007,
  UnknownGroup = 0x60008,
  ChainedGroup = 0x60009,
  BadGroupType = 0x6000a,
  BadGroupCommand = 0x6000b,
  BadWatch = 0x6000d,

  BadModPort = 0x70000,
  BadHardwareAddress = 0x70001,
  BadPortConfig = 0x70002,
  BadModTable = 0x80000,
  BadTableConfig = 0x80001,
  BadQueuePort = 0x90000,
  BadQueue = 0x90001,
  BadSwitchFlags = 0xa0000,
  BadMissLength = 0xa0001,
  StaleRole = 0xb0000,
  BadRole = 0xb0002,

  MeterExists = 0xc0001,
  InvalidMeter = 0xc0002,
  UnknownMeter = 0xc0003,
  BadMeterCommand = 0xc0004,
  BadMeterFlags = 0xc0005,
  BadRate = 0xc0006,
  BadBand = 0xc0008,
  OutOfMeters = 0xc000a,
  OutOfBands = 0xc000b,

  FixedTableFeatures = 0xd0005,
};

/// A message that a switch will not take. The code is for a controller, and the words for a person.
class Refusal : public std::invalid_argument {
 public:
  Refusal(ErrorCode error, const std::string& cause) : std::invalid_argument(cause), code(error) {}

  ErrorCode code;
};

inline void Require(bool condition, ErrorCode error, const char* cause) {
  if (!condition) throw Refusal(error, cause);
}

}  // namespace weft::of
