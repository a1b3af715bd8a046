#pragma once

#include "openflow/wire/messages.h"

namespace weft::of {

/// Throws std::length_error for a message past kLongestMessage.
Octets Encode(const Message& message);
size_t EncodedLength(const Message& message);

/// Takes the bytes of one message. If they are none, it returns a Malformed. Extensions are kept as they
/// came, and values are not checked: refusing them is the switch's business.
Message Decode(const uint8_t* bytes, size_t size);

/// The error with which a switch answers `request`.
Message ErrorFor(const Message& request, ErrorCode code);

}  // namespace weft::of
