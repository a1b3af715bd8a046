#pragma once

#include <memory>
#include <vector>

#include "hosts/host-settings.h"
#include "hosts/host-stack.h"
#include "hosts/measure/flow-log.h"

namespace weft {

/// ns-3's own ARP, IPv4, ICMP, UDP and TCP on every host, set up from the host settings. `settings` must be
/// resolved. It and `log` must outlive the stack.
std::unique_ptr<HostStack> MakeNs3Stack(const std::vector<HostInterface>& hosts, const HostSettings& settings,
                                        FlowLog& log, uint64_t seed);

}  // namespace weft
