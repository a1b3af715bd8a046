#pragma once

#include <string>

#include "fabric/port.h"
#include "settings/text/text-file.h"

namespace weft {

/// A pcap file of Ethernet frames, with nanosecond stamps.
class PcapFile {
 public:
  /// Keeps the first `snapLength` bytes of each frame. The stamps count from `start`.
  PcapFile(const std::string& path, size_t snapLength, Duration start = Now());
  /// The bytes that such a file begins with.
  static std::string Header(size_t snapLength);

  /// A frame of `length` bytes, of which those past `stored` are zeros.
  void Write(const uint8_t* bytes, size_t stored, size_t length);
  /// Throws if the file could not be written whole.
  void Close() { m_file.Close(); }

 private:
  OutputFile m_file;
  size_t m_snapLength;
  Duration m_start;
  std::string m_record;
};

/// Writes what a port sends and receives, from its construction on. A frame is stamped as it starts to leave,
/// or when it has wholly arrived.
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
  PcapFile m_file;
};

}  // namespace weft
