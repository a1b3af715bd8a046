#include "openflow/wire/messages.h"

namespace weft::of {

Message::Message() = default;
Message::Message(const Message& other) = default;
Message::Message(Message&& other) noexcept = default;
Message& Message::operator=(const Message& other) = default;
Message& Message::operator=(Message&& other) noexcept = default;
Message::~Message() = default;

std::optional<uint32_t> BitmapOf(const Hello& hello) {
  for (const Element& element : hello.elements) {
    const Octets& body = element.body;
    if (element.type == Hello::kVersionBitmap && body.size() >= 4)
      return uint32_t{body[0]} << 24 | uint32_t{body[1]} << 16 | uint32_t{body[2]} << 8 | body[3];
  }
  return std::nullopt;
}

/// Section 6.3.1: the bitmap decides if there is one, and otherwise the lower of the two versions.
bool Agrees(const Hello& hello, uint8_t version) {
  const std::optional<uint32_t> bitmap = BitmapOf(hello);
  return bitmap ? (*bitmap >> kVersion & 1) != 0 : version >= kVersion;
}

std::string_view KindName(size_t index) {
  constexpr std::array<std::string_view, kMessageKinds> kNames{"hello",
                                                               "error",
                                                               "echo_request",
                                                               "echo_reply",
                                                               "experimenter",
                                                               "features_request",
                                                               "features_reply",
                                                               "get_config_request",
                                                               "get_config_reply",
                                                               "set_config",
                                                               "packet_in",
                                                               "flow_removed",
                                                               "port_status",
                                                               "packet_out",
                                                               "flow_mod",
                                                               "group_mod",
                                                               "port_mod",
                                                               "table_mod",
                                                               "multipart_request",
                                                               "multipart_reply",
                                                               "barrier_request",
                                                               "barrier_reply",
                                                               "queue_get_config_request",
                                                               "queue_get_config_reply",
                                                               "role_request",
                                                               "role_reply",
                                                               "get_async_request",
                                                               "get_async_reply",
                                                               "set_async",
                                                               "meter_mod",
                                                               "malformed"};
  return kNames.at(index);
}

}  // namespace weft::of
