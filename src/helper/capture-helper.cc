#include "helper/capture-helper.h"

#include <ns3/simulator.h>

#include <filesystem>
#include <fstream>

#include "fabric/wire/headers.h"
#include "fabric/wire/pcap.h"

namespace weft {
namespace {

/// It is held by the port's trace sources, and so needs no pointer to the port.
class PortCapture : public ns3::SimpleRefCount<PortCapture> {
 public:
  /// With an `addressee`, it leaves out unicast that arrives for another.
  PortCapture(const std::string& path, std::optional<MacAddress> addressee)
      : m_file(path, Frame::kLongest, 0s), m_addressee(addressee) {}

  void OnSent(const Frame& frame) { m_file.Write(frame.Data(), frame.Stored(), frame.Length()); }
  void OnReceived(const Frame& frame) {
    const MacAddress destination = wire::EthernetOf(frame).destination;
    if (destination.IsGroup() || destination == m_addressee.value_or(destination)) OnSent(frame);
  }
  void Close() { m_file.Close(); }

 private:
  PcapFile m_file;
  std::optional<MacAddress> m_addressee;
};

void RefuseForeignFile(const std::string& path) {
  std::error_code unknown;
  if (!std::filesystem::is_regular_file(path, unknown) || std::filesystem::is_empty(path, unknown)) return;
  const std::string own = PcapFile::Header(Frame::kLongest);
  std::string found(own.size(), '\0');
  std::ifstream(path, std::ios::binary).read(found.data(), static_cast<std::streamsize>(found.size()));
  if (found != own)
    throw InputError({path}, "this file is not one of Weft's captures; remove it, or choose another prefix");
}

}  // namespace

void CaptureHelper::EnablePcapInternal(std::string prefix, ns3::Ptr<ns3::NetDevice> device, bool promiscuous,
                                       bool explicitFilename) {
  // EnablePcapAll offers every device of every node.
  const ns3::Ptr<Port> port = ns3::DynamicCast<Port>(device);
  if (!port) return;
  const std::string path =
      explicitFilename ? prefix : ns3::PcapHelper().GetFilenameFromDevice(prefix, device);
  RefuseForeignFile(path);
  const bool everything = promiscuous || port->Owner() != nullptr;
  const auto capture = ns3::Create<PortCapture>(path, everything ? std::nullopt : std::optional(port->Mac()));
  port->TraceConnectWithoutContext("Tx", ns3::MakeCallback(&PortCapture::OnSent, capture));
  port->TraceConnectWithoutContext("Rx", ns3::MakeCallback(&PortCapture::OnReceived, capture));
  ns3::Simulator::ScheduleDestroy(&PortCapture::Close, capture);
}

}  // namespace weft
