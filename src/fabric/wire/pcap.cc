#include "fabric/wire/pcap.h"

#include <boost/endian/conversion.hpp>

namespace weft {
namespace {

void Append(std::string& bytes, std::initializer_list<uint64_t> words) {
  for (const uint64_t word : words) {
    const uint32_t little = boost::endian::native_to_little(static_cast<uint32_t>(word));
    bytes.append(reinterpret_cast<const char*>(&little), sizeof little);
  }
}

}  // namespace

// ns3::PcapFile takes only whole buffers, and does not report a failed write in an optimised build.
PcapFile::PcapFile(const std::string& path, size_t snapLength, Duration start)
    : m_file(path), m_snapLength(snapLength), m_start(start) {
  m_file.Write(Header(snapLength));
}

std::string PcapFile::Header(size_t snapLength) {
  constexpr uint32_t kNanosecondMagic = 0xa1b23c4d;
  constexpr uint32_t kVersion = 2 | 4 << 16;
  constexpr uint32_t kEthernet = 1;
  std::string bytes;
  Append(bytes, {kNanosecondMagic, kVersion, 0, 0, snapLength, kEthernet});
  return bytes;
}

void PcapFile::Write(const uint8_t* bytes, size_t stored, size_t length) {
  constexpr uint64_t kPerSecond = 1'000'000'000;
  const auto nanoseconds = static_cast<uint64_t>((Now() - m_start) / 1ns);
  const size_t kept = std::min(length, m_snapLength);
  stored = std::min(stored, kept);
  m_record.clear();
  Append(m_record, {nanoseconds / kPerSecond, nanoseconds % kPerSecond, kept, length});
  m_record.append(reinterpret_cast<const char*>(bytes), stored);
  m_record.append(kept - stored, '\0');
  m_file.Write(m_record);
}

Capture::Capture(Port& port, const std::string& path, size_t snapLength)
    : m_port(&port), m_file(path, snapLength) {
  for (const char* source : {"Tx", "Rx"}) {
    port.TraceConnectWithoutContext(source, ns3::MakeCallback(&Capture::Record, this));
  }
}

Capture::~Capture() { Disconnect(); }

void Capture::Disconnect() {
  if (!m_port) return;
  for (const char* source : {"Tx", "Rx"}) {
    m_port->TraceDisconnectWithoutContext(source, ns3::MakeCallback(&Capture::Record, this));
  }
  m_port = nullptr;
}

void Capture::Close() {
  Disconnect();
  m_file.Close();
}

void Capture::Record(const Frame& frame) { m_file.Write(frame.Data(), frame.Stored(), frame.Length()); }

}  // namespace weft
