#pragma once

// Numbers from the OpenFlow Switch Specification, version 1.0.0, and what its layouts share.

#include "openflow/wire/wire-io.h"

namespace weft::of::v10 {

enum class Type : uint8_t {
  Hello,
  Error,
  EchoRequest,
  EchoReply,
  Vendor,
  FeaturesRequest,
  FeaturesReply,
  GetConfigRequest,
  GetConfigReply,
  SetConfig,
  PacketIn,
  FlowRemoved,
  PortStatus,
  PacketOut,
  FlowMod,
  PortMod,
  StatisticsRequest,
  StatisticsReply,
  BarrierRequest,
  BarrierReply,
  QueueConfigRequest,
  QueueConfigReply,
};

/// A part of an entry that 1.0 has no way to say. `what` names it.
class Inexpressible : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A port has 16 bits, and the reserved ones are the low halves of 1.3's.
constexpr uint32_t WidePort(uint64_t port) {
  return static_cast<uint32_t>(port < 0xff00 ? port : port | 0xffff0000);
}

inline uint16_t NarrowPort(uint32_t port) {
  if (!IsOpenVSwitchPort(port)) throw Inexpressible("so large a port");
  return static_cast<uint16_t>(port);
}

inline uint64_t Get(WireIo& in, size_t bytes) {
  uint64_t value = 0;
  in.Number(value, bytes);
  return value;
}

/// Each value takes as many bytes as its type has.
template <class... Values>
void Put(WireIo& out, Values... values) {
  out(values...);
}

}  // namespace weft::of::v10
