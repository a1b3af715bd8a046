#pragma once

#include <map>

#include "fabric/wire/pcap.h"
#include "openflow/wire/messages.h"

namespace weft::of {

/// Writes messages as the controller would see them, in made-up TCP segments to and from port 6653 of
/// 172.16.0.0. The switch with datapath id n is 172.16.0.0 + n.
class ChannelCapture {
 public:
  explicit ChannelCapture(const std::string& path) : m_file(path, Frame::kLongest) {}

  void Record(uint32_t datapathId, bool toController, const Message& message);
  /// Throws if the file could not be written whole.
  void Close() { m_file.Close(); }

 private:
  PcapFile m_file;
  std::map<uint32_t, std::array<uint32_t, 2>> m_sequences;  ///< from the controller, and to it
};

}  // namespace weft::of
