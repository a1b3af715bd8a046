#pragma once

#include "openflow/wire/messages.h"

namespace weft::of::v10 {

/// The highest version that a switch has in common with the sender of a hello.
std::optional<uint8_t> CommonVersion(const Hello& hello, uint8_t version);
/// The version of a session whose peer began with this message. It is 1.3 unless they have agreed on 1.0.
uint8_t VersionAfter(const Message& first);

/// Reads what one controller or tool sends, in the version that its first message settles.
class Decoder {
 public:
  /// Like of::Decode. A message of 1.0 becomes the one of 1.3 that means the same, and keeps its own bytes.
  Message Read(const uint8_t* bytes, size_t size);
  /// Nothing until a message has come.
  std::optional<uint8_t> Version() const { return m_version; }

 private:
  std::optional<uint8_t> m_version;
};

}  // namespace weft::of::v10
