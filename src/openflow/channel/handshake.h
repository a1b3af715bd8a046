#pragma once

#include <optional>

#include "openflow/wire/messages.h"

namespace weft::of {

/// Follows the switches' attempts to begin a session with an outside controller, until one has succeeded. It
/// has then been asked for its features and has answered, or has been given some other work.
class Handshake {
 public:
  /// A call was not accepted. `error` is an errno, or 0.
  void NoteRefusal(int error);
  void NoteCall() { Reach(Stage::Called, "it did not accept a connection"); }
  void NoteConnection() { Reach(Stage::Connected, "it accepted the connection, but sent nothing"); }
  /// The message has come from the controller.
  void NoteHeard(const Message& message);
  /// The message is on its way to the other end.
  void NotePassed(const Message& message);
  /// The connection has broken; see MessageStream::Fault.
  void NoteFault(const std::string& fault);
  /// The controller has not finished answering in time.
  void NoteTimeout(bool withinMessage);

  bool IsDone() const { return m_stage == Stage::Done; }
  /// Whether the controller has shown that it speaks a version in common, and has yet to ask for anything.
  bool IsUnderWay() const { return m_stage == Stage::Greeted; }
  /// What stood in the way, until it is done.
  const std::string& Obstacle() const { return m_obstacle; }

 private:
  /// A later stage says more of the cause than an earlier one.
  enum class Stage { Idle, Called, Refused, Connected, Heard, Greeted, Asked, Broken, Incompatible, Done };

  void Reach(Stage stage, std::string obstacle);

  Stage m_stage = Stage::Idle;
  std::string m_obstacle = "no switch tried to connect, because the controller or the switches were down";
};

}  // namespace weft::of
