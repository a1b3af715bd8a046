#pragma once

// How the parts that messages share lie on the wire.

#include "openflow/wire/messages.h"
#include "openflow/wire/wire-io.h"

namespace weft::of {

void Layout(WireIo& io, Term& term);
void Layout(WireIo& io, Match& match);
void Layout(WireIo& io, Action& action);
void Layout(WireIo& io, Instruction& instruction);
void Layout(WireIo& io, Bucket& bucket);
void Layout(WireIo& io, Band& band);
void Layout(WireIo& io, Element& element);
void Layout(WireIo& io, PortDescription& port);
void Layout(WireIo& io, QueueProperty& property);
void Layout(WireIo& io, SwitchDescription& description);
void Layout(WireIo& io, AggregateStatistics& aggregate);
void Layout(WireIo& io, MultipartRequest& request);
void Layout(WireIo& io, MultipartReply& reply);

inline void Layout(WireIo& io, Tally& tally) { io(tally.packets, tally.bytes); }
inline void Layout(WireIo& io, Age& age) { io(age.seconds, age.nanoseconds); }

/// Makes `variant` hold a new alternative, chosen by its index.
template <class... Kinds>
void Become(std::variant<Kinds...>& variant, size_t index) {
  size_t each = 0;
  ((each++ == index ? static_cast<void>(variant.template emplace<Kinds>()) : void()), ...);
}

}  // namespace weft::of
