#pragma once

#include <set>

#include "openflow/wire/messages.h"

namespace weft::of::v10 {

/// What the replies of 1.0 say of a switch, and those of 1.3 do not.
struct SwitchFacts {
  std::vector<PortDescription> ports;  ///< for a FeaturesReply
  uint32_t entriesPerTable = 0;
};

struct Encoded {
  std::vector<Octets> messages;  ///< several for long statistics, and none if 1.0 cannot say it
  std::set<std::string> lacks;   ///< the parts of entries for whose sake those were left out
};

/// A switch's message, as OpenFlow 1.0 has it.
Encoded Translate(const Message& message, const SwitchFacts& facts = {});

}  // namespace weft::of::v10
