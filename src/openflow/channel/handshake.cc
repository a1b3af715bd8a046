#include "openflow/channel/handshake.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cerrno>
#include <system_error>

#include "openflow/v10/decoder.h"

namespace weft::of {
namespace {

/// As in "1.0 and 1.4". Version 1 on the wire is OpenFlow 1.0.
std::string VersionsOf(const Hello& hello, uint8_t highest) {
  std::vector<std::string> names;
  const uint32_t bitmap = BitmapOf(hello).value_or(0);
  for (unsigned version = 1; version < 32; ++version) {
    if ((bitmap >> version & 1) != 0) names.push_back(fmt::format("1.{}", version - 1));
  }
  return names.empty() ? fmt::format("1.{}", highest - 1) : fmt::to_string(fmt::join(names, " and "));
}

/// Whether it says nothing of what the sender wants.
bool IsSmallTalk(const Message& message) {
  return message.As<Hello>() != nullptr || message.As<Error>() != nullptr ||
         message.As<EchoRequest>() != nullptr || message.As<EchoReply>() != nullptr ||
         message.As<Malformed>() != nullptr;
}

}  // namespace

void Handshake::Reach(Stage stage, std::string obstacle) {
  if (stage <= m_stage) return;
  m_stage = stage;
  m_obstacle = std::move(obstacle);
}

void Handshake::NoteRefusal(int error) {
  if (error == 0) return;
  if (error == ECONNRESET) return NoteFault("it closed the connection");
  Reach(Stage::Refused, error == ECONNREFUSED
                            ? "nothing listens there; start the controller, or correct controller.connect"
                            : "it cannot be reached: " + std::generic_category().message(error));
}

void Handshake::NoteHeard(const Message& message) {
  const auto* hello = message.As<Hello>();
  const auto* error = message.As<Error>();
  if (hello != nullptr && !v10::CommonVersion(*hello, message.version)) {
    Reach(Stage::Incompatible,
          fmt::format("it offers only OpenFlow {}, and the switches speak only 1.0 and 1.3",
                      VersionsOf(*hello, message.version)));
  } else if (hello != nullptr) {
    Reach(Stage::Greeted, "it sent a hello, but never asked a switch for its features");
  } else if (error != nullptr && error->code == ErrorCode::Incompatible) {
    Reach(Stage::Incompatible,
          "it refused OpenFlow 1.0 and 1.3, which are the only versions that the switches speak");
  } else if (!IsSmallTalk(message)) {
    Reach(Stage::Asked, "the session ended before a switch could answer its first request");
  } else {
    Reach(Stage::Heard, "it sent something, but no hello");
  }
}

void Handshake::NotePassed(const Message& message) {
  if (!IsSmallTalk(message) && message.As<FeaturesRequest>() == nullptr &&
      message.As<PacketIn>() == nullptr && message.As<PortStatus>() == nullptr &&
      message.As<FlowRemoved>() == nullptr)
    Reach(Stage::Done, "");
}

void Handshake::NoteTimeout(bool withinMessage) {
  if (withinMessage) return NoteFault("it sent only a part of a message");
  if (m_stage == Stage::Asked) NoteFault("it did not answer echo requests within controller.patience");
}

void Handshake::NoteFault(const std::string& fault) { Reach(Stage::Broken, fault); }

}  // namespace weft::of
