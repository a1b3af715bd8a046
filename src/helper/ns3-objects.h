#pragma once

// What the helpers need to know of the objects of a user's program, and how they speak to that user.

#include <ns3/net-device.h>
#include <ns3/node.h>

#include <optional>
#include <string>

#include "settings/error.h"
#include "settings/units.h"

namespace weft {

/// Its name in ns3::Names, or else as in "node3".
std::string NameOf(const ns3::Ptr<ns3::Node>& node);
/// As in "device 1 of node3 (ns3::CsmaNetDevice)".
std::string NameOf(const ns3::Ptr<ns3::NetDevice>& device);

/// The rate at which a device sends: a Port's, or the DataRate of the device or of its channel. For a server
/// with a switch inside, it is that of the fastest link. None if the device has no fixed rate, as with Wi-Fi.
std::optional<Rate> RateOf(const ns3::Ptr<ns3::NetDevice>& device);

/// Writes them to the standard error.
void Tell(const Warnings& warnings);
/// From now on a broadcast storm, which stops the simulator, is reported there too.
void TellOfStorms();

}  // namespace weft
