#pragma once

#include <ns3/trace-helper.h>

namespace weft {

/// Gives a helper ns-3's EnablePcap and EnablePcapAll, for every Port. The stamps are in nanoseconds of
/// simulated time, and the files are whole once Simulator::Destroy has run.
///
/// They throw InputError in place of replacing a file that is not such a capture.
class CaptureHelper : public ns3::PcapHelperForDevice {
 private:
  void EnablePcapInternal(std::string prefix, ns3::Ptr<ns3::NetDevice> device, bool promiscuous,
                          bool explicitFilename) override;
};

}  // namespace weft
