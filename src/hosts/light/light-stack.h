#pragma once

#include <deque>

#include "hosts/host-stack.h"
#include "hosts/light/light-host.h"

namespace weft {

/// Weft's own ARP, ICMP echo, UDP and TCP, working on frames.
class LightStack final : public HostStack {
 public:
  /// `settings` must be resolved. It and `log` must outlive the stack.
  LightStack(const std::vector<HostInterface>& hosts, const HostSettings& settings, FlowLog& log,
             uint64_t seed);

  std::unique_ptr<Conversation> Open(FlowId id, Conversation::Listener& listener) override;

 private:
  LightHost::Commons m_commons;
  std::deque<LightHost> m_hosts;
};

}  // namespace weft
