#pragma once

#include "openflow/datapath/datapath.h"

namespace weft::of::v10 {

/// A switch's end of a session in either version. The Datapath knows only the messages of 1.3, and this
/// stands between it and a peer that speaks 1.0.
class Interpreter : public Connection {
 public:
  enum class Peer {
    BuiltIn,     ///< known to speak 1.3
    Controller,  ///< one that the switch has called
    Tool,        ///< one that has called the switch
  };

  explicit Interpreter(Datapath& served) : datapath(served) {}

  /// Attaches to the datapath, which sends its hello. Its other messages wait until the version is settled.
  void Begin(Peer peer);
  /// The peer has sent this. Its first message settles the version.
  void Settle(const Message& message);
  /// The switch acts on a message from a Decoder.
  void Handle(Message&& message);
  void Send(Message&& message) final;

  Datapath& datapath;

 protected:
  /// Takes a message to the peer. Encode gives its bytes, in the version of the session.
  virtual void Carry(Message&& message, Duration sent) = 0;

 private:
  void Pass(Message&& message, Duration sent);

  Peer m_peer = Peer::BuiltIn;
  std::optional<uint8_t> m_version = kVersion;
  std::vector<std::pair<Message, Duration>> m_early;
};

}  // namespace weft::of::v10
