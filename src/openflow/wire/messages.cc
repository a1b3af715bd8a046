#include "openflow/wire/messages.h"

namespace weft::of {

Message::Message() = default;
Message::Message(const Message& other) = default;
Message::Message(Message&& other) noexcept = default;
Message& Message::operator=(const Message& other) = default;
Message& Message::operator=(Message&& other) noexcept = default;
Message::~Message() = default;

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
