#pragma once

#include <string>

#include "fabric/port.h"
#include "settings/text-file.h"

namespace weft {

/// Writes what a port sends and receives, from its construction on, as a pcap file with nanosecond stamps
/// that count from that moment. A frame is stamped as it starts to leave, or when it has wholly arrived.
class Capture {
 public:
  /// Keeps the first `snapLength` bytes of each frame.
  Capture(Port& port, const std::string& path, size_t snapLength = Frame::kLongest);
  ~Capture();

  /// Throws if the file could not be written whole.
  void Close();

 private:
  void Record(const Frame& frame);
  void Disconnect();

  ns3::Ptr<Port> m_port;
  OutputFile m_file;
  size_t m_snapLength;
  Duration m_start = Now();
  std::string m_record;
};

}  // namespace weft
