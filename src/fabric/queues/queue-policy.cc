#include "fabric/queues/queue-policy.h"

#include "fabric/queues/red.h"

namespace weft {
namespace {

Registry<RegisteredQueuePolicy>& PolicyRegistry() {
  using Entry = RegisteredQueuePolicy;
  static Registry<Entry> registry("queue policy",
                                  {Entry::Of<QueuePolicy>("tail-drop"), Entry::Of<Red>("red")});
  return registry;
}

}  // namespace

const Registry<RegisteredQueuePolicy>& QueuePolicies() { return PolicyRegistry(); }

void RegisterQueuePolicy(RegisteredQueuePolicy policy) { PolicyRegistry().Add(std::move(policy)); }

}  // namespace weft
